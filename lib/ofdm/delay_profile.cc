// SPDX-License-Identifier: GPL-3.0-or-later
#include "ofdm/delay_profile.h"

#include "base/vectors.h"

#include <algorithm>

namespace gr::ldpcl {

delay_profile::delay_profile(const slot_layout& layout)
    : d_ofdm(layout.fft_size, 1), d_window(layout.fft_size), d_row(layout.fft_size)
{
    for (int bin = 0; bin < layout.band(); bin++) { // Blackman's: sidelobes of -58 dB
        const double angle = 2 * M_PI * (bin + 1) / (layout.band() + 1);
        d_window[layout.first_column() + bin] =
            static_cast<float>(0.42 - 0.5 * std::cos(angle) + 0.08 * std::cos(2 * angle));
    }
}

void delay_profile::add(span<const complex> channel)
{
    multiply(channel.first(d_row.size()), d_window, d_row);
    const span<const complex> taps = d_ofdm.to_time(d_row);
    d_count = std::min(d_count + 1, 64);
    const float weight = 1 / static_cast<float>(d_count);
    for (size_t i = 0; i < d_powers.size(); i++) {
        const complex tap = taps[i - widest + (i < widest ? taps.size() : 0)];
        d_powers[i] += (power_of(tap) - d_powers[i]) * weight;
    }
    auto sorted = d_powers;
    std::nth_element(sorted.begin(), sorted.begin() + widest / 2, sorted.end());
    d_noise = sorted[widest / 2];
    d_strongest = *std::max_element(sorted.begin() + widest / 2, sorted.end());
}

std::optional<delay_profile::extent> delay_profile::paths(float share) const
{
    if (d_count < 4)
        return std::nullopt;
    const float least = std::max(share * d_strongest, 16 * d_noise);
    std::optional<extent> found;
    for (int i = 1; i < 2 * widest; i++)
        if (d_powers[i] > least &&
            d_powers[i] >= std::max(d_powers[i - 1], d_powers[i + 1]))
            found = { found ? found->first : i - widest, i - widest };
    return found;
}

double mean_delay(span<const complex> row)
{
    const complex rotation = inner(row.subspan(1), row);
    return -std::arg(rotation) * static_cast<double>(row.size()) / (2 * M_PI);
}

} // namespace gr::ldpcl
