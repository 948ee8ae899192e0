// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <optional>
#include <utility>

namespace gr::ldpcl {

//! Tells whether a node is too slow for its radio, and which rate it could hold.
class pace_meter
{
public:
    //! It has worked so long on so many samples.
    void add(std::chrono::duration<double> busy, size_t samples)
    {
        const double kept = std::max(1 - static_cast<double>(samples) / memory, 0.0);
        d_seconds = kept * d_seconds + busy.count();
        d_samples = kept * d_samples + static_cast<double>(samples);
        d_since_last += static_cast<double>(samples);
        d_since_earlier += static_cast<double>(samples);
    }
    void note_overflow() { d_since_earlier = std::exchange(d_since_last, 0); }

    //! Empty unless samples keep being lost, and it takes longer than they last. One
    //! stall makes one overflow, and a recording makes none however slowly it is read.
    std::optional<double> sustainable_rate(double sample_rate) const
    {
        return d_since_earlier < patience && d_samples < d_seconds * sample_rate
                   ? std::optional(d_samples / d_seconds)
                   : std::nullopt;
    }

private:
    static constexpr double memory = 1e6; // samples: 350 slots, which even out a stall
    // Samples. A host's buffers hold fewer, so one that is too slow overflows again
    // sooner.
    static constexpr double patience = 2e7;

    double d_seconds = 0, d_samples = 0;
    double d_since_last = patience, d_since_earlier = patience; // overflows
};

} // namespace gr::ldpcl
