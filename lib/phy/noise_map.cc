// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/noise_map.h"

#include <algorithm>
#include <cmath>

namespace gr::ldpcl {

noise_map::noise_map(int columns)
    : d_means(columns),
      d_counts(columns),
      d_excess(columns),
      d_weights(columns, 1),
      d_sorted(columns)
{
}

void noise_map::forget(size_t column)
{
    // Leakage falls with the square of the distance, and is lost under a quarter of the
    // noise.
    const double reach = 2 + std::sqrt(1 / d_weights[column]);
    for (size_t other = 0; other < d_counts.size(); other++)
        if (std::abs(static_cast<double>(other) - static_cast<double>(column)) < reach)
            d_counts[other] = 0;
    update();
}

void noise_map::forget()
{
    std::fill(d_counts.begin(), d_counts.end(), 0);
    update();
}

void noise_map::add(size_t column, float power, float elements)
{
    constexpr float memory = 192; // resource elements
    float &count = d_counts[column], &mean = d_means[column];
    constexpr float known = 8, wild = 10; // resource elements, a slot's; times their mean
    // Noise that stays is learnt all the same, and one wild slot does little harm.
    const float most = count > known ? wild * std::abs(mean) + 1e-12f : HUGE_VALF;
    count = std::max(std::min(count + elements, memory), elements);
    mean += (std::min(power, most) - mean) * elements / (count + 1e-30f);
}

void noise_map::update()
{
    auto end = d_sorted.begin();
    for (size_t column = 0; column < d_means.size(); column++)
        if (d_counts[column] > 0)
            *end++ = d_means[column];
    const auto middle = d_sorted.begin() + (end - d_sorted.begin()) / 2;
    std::nth_element(d_sorted.begin(), middle, end);
    const float median = (end == d_sorted.begin() ? 0 : std::max(*middle, 0.0f)) + 1e-30f;
    for (size_t column = 0; column < d_means.size(); column++) {
        // The mean of N such powers scatters by 1 / sqrt(N) of itself, and has a long
        // tail while N is small.
        const float count = d_counts[column];
        // Which hardly one column of a slot passes.
        constexpr float deviations = 4, tail = 8;
        const bool more =
            count > 0 &&
            d_means[column] > median * (1 + deviations / std::sqrt(count) + tail / count);
        d_excess[column] = more ? d_means[column] - median : 0;
        d_weights[column] = median / (median + d_excess[column]);
    }
}

} // namespace gr::ldpcl
