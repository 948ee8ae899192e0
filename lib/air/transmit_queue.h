// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/stall.h"
#include "base/complex.h"
#include "base/random.h"
#include "base/span.h"

#include <optional>
#include <vector>

namespace gr::ldpcl {

//! The packets between a host and its radio's converter, with UHD's rules for time.
class transmit_queue
{
public:
    struct outcome {
        size_t taken = 0;
        bool underflow = false, time_error = false, seq_error = false;
    };

    //! Samples that leave one after the other.
    struct run {
        int64_t start;
        double fraction; //!< of a sample, by which they are later still
        complex mixer;   //!< the phase of their burst
        bool switches_on;
        std::vector<complex> samples;
    };

    transmit_queue(const scenario& setting,
                   scenario::node which,
                   double sample_rate,
                   uint64_t seed);

    //! The sample from which the scenario's faults count.
    void set_origin(int64_t sample) { d_origin = sample; }
    //! With an LO offset a digital mixer runs, which a B2xx resets whenever it stops.
    void set_mixing(bool mixes) { d_mixes = mixes; }

    //! Starts a burst, at once or at a place on the radio's clock. One that is open keeps
    //! its time, unless it has stopped and the radio times each packet.
    void open(std::optional<double> start);
    void close() { d_open = false; }
    //! Drops all that it holds; nothing was played from \p now on.
    void clear(int64_t now);

    //! Takes up to a packet, which cannot reach the converter before \p earliest.
    outcome write(span<const complex> samples, int64_t earliest);

    //! Whether the last packet was in time.
    bool is_playing() const { return d_playing; }
    //! True, once, when an open burst has nothing to play at \p now.
    bool runs_dry(int64_t now);

    //! Where the next sample would go: nothing before it can change any more.
    int64_t cursor() const { return std::max(d_cursor, d_queued_until); }
    int64_t queued_until() const { return d_queued_until; }
    size_t held() const { return d_held; }

    //! Takes out the next samples that leave before \p end.
    std::optional<run> play(int64_t end);

private:
    outcome begin_packet(int64_t earliest);
    void keep(span<const complex> samples);

    //! RFNoC's interpolator counts on from a burst's first time.
    bool times_each_packet() const { return d_device != scenario::usrp::x310; }
    void move_to(double place);

    scenario::usrp d_device;
    size_t d_packet_size;
    int64_t d_origin = 0;
    bool d_mixes = false;
    std::deque<stall> d_underruns, d_delays, d_losses;
    random_bits d_random;
    std::deque<run> d_runs;
    int64_t d_cursor = 0, d_queued_until = 0, d_stalled_until = 0;
    int64_t d_to_lose = 0;
    size_t d_held = 0;
    size_t d_written = 0; // in this burst
    bool d_open = false, d_timed = false, d_playing = false;
    bool d_late = false, d_lost = false; // the present packet
    bool d_switches_on = false;
    double d_fraction = 0;
    complex d_mixer = 1;
};

} // namespace gr::ldpcl
