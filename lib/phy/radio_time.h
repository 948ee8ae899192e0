// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cmath>
#include <cstdint>

namespace gr::ldpcl {

//! In seconds: a host that stalls falls behind its radio by less. A longer step of the
//! radio's time means that its clock was set.
constexpr double longest_lapse = 0.25;

//! A time as UHD keeps it: one double would lose samples at large epochs.
struct radio_time {
    uint64_t seconds = 0;
    double fraction = 0;

    radio_time after(double more) const
    {
        const double whole = std::floor(fraction + more);
        return { seconds + static_cast<int64_t>(whole), fraction + more - whole };
    }

    double since(radio_time other) const
    {
        return static_cast<double>(static_cast<int64_t>(seconds - other.seconds)) +
               (fraction - other.fraction);
    }
};

//! Numbers a radio's samples, from sample 0 at the epoch.
struct sample_clock {
    radio_time epoch;
    double rate = 1;

    radio_time time_of(int64_t sample) const
    {
        return epoch.after(static_cast<double>(sample) / rate);
    }
};

} // namespace gr::ldpcl
