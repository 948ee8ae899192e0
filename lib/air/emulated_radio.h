// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/front_end.h"
#include "air/interpolator.h"
#include "air/receive_queue.h"
#include "air/transmit_queue.h"
#include "phy/radio_time.h"

namespace gr::ldpcl {

//! One radio, from its host's cable to its antennas. Times are the air's, in samples.
class emulated_radio
{
public:
    static constexpr int64_t step = 2048;    //!< the most that it moves at a time
    static constexpr int64_t history = 1024; //!< enough for the longest path
    //! By which sending leads receiving: a burst's fraction and a path each interpolate.
    static constexpr int64_t ahead = int64_t{ 3 } * interpolator_reach;

    emulated_radio(const scenario& setting,
                   scenario::node which,
                   double sample_rate,
                   uint64_t seed);

    void tune(const rf_tuning& sending, const rf_tuning& receiving);

    int64_t sample_at(int64_t time) const;

    //! The first of its samples that has not been sent yet.
    int64_t played() const { return d_emitted.end() - interpolator_reach; }
    const sample_window& emitted() const { return d_emitted; }

    //! Whether it has sent nothing that a path could still carry.
    bool is_silent() const { return d_keyed.empty(); }

    //! Zeroes those of the samples from \p first on during which its transmitter ran.
    void mute_while_sending(int64_t first, span<complex> samples) const;

    //! Sends all that others may hear until \p time.
    void emit_until(int64_t time);

    sample_clock clock;
    front_end analogue;
    transmit_queue outgoing;
    receive_queue incoming;
    bool one_antenna;

private:
    void emit(transmit_queue::run& run);

    sample_window d_emitted;
    std::deque<std::pair<int64_t, int64_t>> d_keyed; // of late: when it ran, and until
};

} // namespace gr::ldpcl
