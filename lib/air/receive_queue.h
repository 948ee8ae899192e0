// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/stall.h"
#include "base/complex.h"
#include "base/random.h"
#include "base/span.h"

#include <optional>
#include <vector>

namespace gr::ldpcl {

//! The samples between a radio's converter and its host, and the gaps of overflows.
class receive_queue
{
public:
    //! Samples that were taken one after the other.
    struct run {
        int64_t start;
        double fraction; //!< of a sample, by which they are later still
        complex mixer;   //!< the phase of their stream
        std::vector<complex> samples;
    };

    receive_queue(const scenario& setting,
                  scenario::node which,
                  double sample_rate,
                  uint64_t seed);

    //! As for a transmit_queue. Every radio resets this mixer when its stream restarts.
    void set_origin(int64_t sample) { d_origin = sample; }
    void set_mixing(bool mixes) { d_mixes = mixes; }

    bool empty() const { return d_runs.empty(); }
    bool is_full() const { return d_held >= d_capacity; }

    //! Zeros to fill, for the next samples before \p end that are not lost; or null.
    run* extend(int64_t end);
    //! If it has not come as far as \p now, it drops what it holds and goes on there.
    void skip_to(int64_t now);
    //! Drops what it holds, and begins a stream at that sample.
    void start_at(int64_t first);
    //! Loses what it holds, and all before \p end.
    void overflow(int64_t end);

    struct reading {
        size_t count = 0;
        int64_t start = 0;
        double fraction = 0;
    };
    //! The first sample that it holds, unless it is empty.
    int64_t first() const { return d_runs.front().start + static_cast<int64_t>(d_read); }
    //! Stops at a gap.
    reading read(span<complex> out);

private:
    void restart_after(int64_t end);
    void clear();

    std::deque<stall> d_overflows;
    int64_t d_origin = 0, d_restart;
    bool d_leaves_grid, d_mixes = false;
    size_t d_capacity;
    random_bits d_random;
    std::deque<run> d_runs;
    size_t d_held = 0, d_read = 0; // the latter of the first run
    int64_t d_next = 0;
    double d_fraction = 0;
    complex d_mixer = 1;
};

} // namespace gr::ldpcl
