// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scheme/block_fading.h"

#include <gnuradio/ldpcl/plan.h>

// The probabilities that a scheme's SNR falls under \p needed, as its three links fade.

namespace gr::ldpcl {

//! Means. The relay's echo counts as noise in the first.
struct link_snrs {
    double sr, rd, sd;
};

//! The noise at a relay that sends \p relay_power.
double noise_at_relay(const one_way_gains& gains, double relay_power);

link_snrs snrs_of(const one_way_gains& gains, double source_power, double relay_power);

//! sd + sr rd / (sr + rd + sd + 1): the direct link, and what a description adds to it.
double compress_forward_snr(link_snrs links);

//! Of max(sd, min(sr, sd + rd)): a relay that cannot decode stays silent.
double decode_forward_outage(const block_fading& law, link_snrs means, double needed);

//! Of sd + sr rd / (sr + rd + 1).
double amplify_forward_outage(const block_fading& law, link_snrs means, double needed);

//! Of compress_forward_snr(), as if the relay knew all three gains.
double compress_forward_outage(const block_fading& law, link_snrs means, double needed);

//! Of sd + min(sr, rd). Senders that do not know the phases cannot add coherently.
double cut_set_outage(const block_fading& law, link_snrs means, double needed);

//! The probability that wanted / (1 + other) is under \p needed.
double jammed(const block_fading& law, double wanted, double other, double needed);

/*!
 * \brief About the share of blocks that a fading_decoder loses under this plan.
 *
 * It leaves out what the two copies of a word gain by being combined, and serves to
 * choose the split and the powers.
 */
double expected_losses(const block_fading& law, const one_way_plan& plan);

//! The SNRs at which the source's word and the relay's are decoded.
struct thresholds {
    double source, relay;
};

//! The same for a plan that compresses.
double expected_compressed_losses(const block_fading& law,
                                  const one_way_plan& plan,
                                  thresholds needed);

} // namespace gr::ldpcl
