// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/clipping_meter.h"

#include <algorithm>
#include <cmath>

namespace gr::ldpcl {
namespace {

constexpr float alike = 0.01f; // of the peak: what lies so near is at it
// Of the peak: values from here up show how the rest spread.
constexpr float near_share = 0.9f;

constexpr size_t stride = 11;            // looking at more would only cost time
constexpr size_t stretch_values = 16384; // 32 slots, so every sender has a turn in it
constexpr double clean_peak = 4;         // deviations: the error then lies 52 dB down

//! The chance that a Gaussian's magnitude exceeds so many deviations.
double share_beyond(double deviations) { return std::erfc(deviations * M_SQRT1_2); }

} // namespace

void clipping_meter::add(span<const complex> samples, complex offset)
{
    for (size_t at = 0; at < samples.size(); at += stride) {
        const complex sample = samples[at] + offset;
        for (const float value : { sample.real(), sample.imag() }) {
            const float size = std::abs(value);
            d_peak = std::max(d_peak, size);
            d_at_peak += size > (1 - alike) * d_last_peak ? 1 : 0;
            d_near_peak += size > near_share * d_last_peak ? 1 : 0;
        }
        if ((d_count += 2) == stretch_values)
            end_stretch();
    }
}

// A tone's values crowd towards its peak too, and a converter's few lowest levels have
// nothing between them.
void clipping_meter::end_stretch()
{
    constexpr size_t least = 16; // chance puts one or two there
    const size_t below = d_near_peak - d_at_peak;
    // Of those just below it; a tone's peak holds under half.
    constexpr double pile = 2.0 / 3;
    const bool clipped =
        std::abs(d_peak - d_last_peak) < alike * d_peak && d_at_peak >= least &&
        below > 0 && static_cast<double>(d_at_peak) > pile * static_cast<double>(below);
    d_share = clipped ? static_cast<double>(d_at_peak) / stretch_values : 0;
    d_last_peak = d_peak;
    d_peak = 0;
    d_count = d_at_peak = d_near_peak = 0;
}

std::optional<clipping_meter::reading> clipping_meter::latest() const
{
    if (d_share == 0)
        return std::nullopt;
    double z = clean_peak;                       // the limit, in deviations
    constexpr double lowest = 0.05, step = 0.99; // so that it ends, and to 0.1 dB
    while (z > lowest && share_beyond(z) < d_share)
        z *= step;
    const double deviation = d_last_peak / z,
                 density = std::exp(-z * z / 2) / std::sqrt(2 * M_PI);
    return reading{ d_share,
                    2 * deviation * deviation *
                        ((1 + z * z) * share_beyond(z) - 2 * z * density),
                    20 * std::log10(clean_peak / z) };
}

} // namespace gr::ldpcl
