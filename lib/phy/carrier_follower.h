// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/ofdm.h"

#include <optional>

namespace gr::ldpcl {

/*!
 * \brief Follows the relay's clock and the phase of its carrier, so that a terminal's
 * channel stands still at the relay.
 *
 * A receiver may lose the phase between slots, and a hundredth of a sample does it no
 * harm. A sum needs both to within a degree, a host's latency ahead. So this holds each
 * slot's channel against their mean, and fits lines to the delay and to the phase. The
 * layout must outlive it.
 */
class carrier_follower
{
public:
    explicit carrier_follower(const slot_layout& layout);

    /*!
     * \p channel is the relay's in the middle of a slot that was \p read so. \p rough is
     * where the receiver has that slot's first path; the follower starts again from there
     * if it has strayed.
     */
    void
    add(const slot_timing& read, const slot_timing& rough, span<const complex> channel);

    struct sending {
        slot_timing timing;
        complex rotation; //!< the carrier's phase at its first sample
    };
    //! For the slot near \p rough, sent \p advance samples early. Empty before add().
    std::optional<sending> at(const slot_timing& rough, int advance) const;

private:
    double slots_until(double start) const;
    void align(const slot_timing& read, span<const complex> channel);
    void restart(const slot_timing& read,
                 const slot_timing& rough,
                 span<const complex> channel);

    const slot_layout& d_layout;
    int d_count = 0;                  // of slots since it started
    double d_start = 0, d_period = 0; // of the latest slot, in samples
    double d_phase = 0, d_cfo = 0;    // in cycles at d_start; in cycles a sample
    std::vector<complex> d_mean, d_aligned, d_ratio;
};

} // namespace gr::ldpcl
