// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/slot_tracker.h"

#include <algorithm>

namespace gr::ldpcl {

bool slot_tracker::acquire(const slot_timing& found, const slot_layout& layout)
{
    constexpr double same_cfo = 0.06; // subcarriers: a search's own error
    const bool same_sender = d_length == layout.length() &&
                             found.mirrored == d_mirrored &&
                             std::abs(found.cfo - d_cfo) < same_cfo / layout.fft_size;
    if (!same_sender) {
        *this = {};
        d_length = layout.length();
        d_cfo = found.cfo;
        d_mirrored = found.mirrored;
    }
    const double error = std::remainder(found.start - d_start, period());
    const bool kept = same_sender && std::abs(error) <= ofdm::tolerance;
    d_start = found.start - (kept ? error : 0);
    return kept;
}

slot_timing slot_tracker::timing(int slots) const
{
    return { d_start + slots * period(), d_extra / d_length, d_cfo, d_mirrored };
}

void slot_tracker::correct_timing(double start)
{
    constexpr int memory = 64; // slots
    // Counting from here says that clocks are rarely far off, and keeps the first slots'
    // noise out of the drift.
    constexpr int head_start = 6;
    constexpr double usual_drift = 1e-4; // a step of more, and a sample, is not a clock's
    d_slots = std::min(d_slots + 1, memory - head_start);
    const line_gains gains(d_slots + head_start);
    const double age = std::round((d_start - start) / period()),
                 most = 1 + usual_drift * d_length;
    d_start -= age * period();
    const double error = std::clamp(start - d_start, -most, most);
    d_extra = std::clamp(
        d_extra + gains.slope * error, -most_drift * d_length, most_drift * d_length);
    d_start += gains.value * error + age * period();
}

void slot_tracker::correct_cfo(double cfo, double weight)
{
    constexpr double memory = 64; // slots
    d_cfo_weight = std::min(d_cfo_weight + weight, memory);
    d_cfo += (cfo - d_cfo) * weight / (d_cfo_weight + 1e-9);
}

} // namespace gr::ldpcl
