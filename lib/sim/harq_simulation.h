// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/link_rates.h>

#include <string>

namespace gr::ldpcl {

//! One link in block fading, whose acknowledgements come at once and without fail.
struct harq_trial {
    link_rates::rate rate;
    std::string fading; //!< see block_fading
    double snr_db = 0;  //!< in the mean
    bool cosets = true; //!< or only plain repeats
    uint64_t blocks = 0, seed = 0;
};

struct harq_outcome {
    double throughput = 0; //!< bits of the stream that arrived, for each dimension sent
    uint64_t failed_blocks = 0, resent_blocks = 0, coset_repeats = 0, wrong_bytes = 0;
};

//! Runs the adaptive link's own ARQ, headers and all, at one rate.
LDPCL_API harq_outcome simulate(const harq_trial& trial);

} // namespace gr::ldpcl
