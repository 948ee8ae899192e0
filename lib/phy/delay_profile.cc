// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/delay_profile.h"

#include "base/vectors.h"

#include <algorithm>

namespace gr::ldpcl {

delay_profile::delay_profile(const slot_layout& layout)
    : d_ofdm(std::make_shared<ofdm>(layout.fft_size, 1)),
      d_window(layout.fft_size),
      d_row(layout.fft_size),
      d_powers(layout.fft_size)
{
    for (int subcarrier = 0; subcarrier < layout.band();
         subcarrier++) { // Blackman's: sidelobes of -58 dB
        const double angle = 2 * M_PI * (subcarrier + 1) / (layout.band() + 1);
        d_window[layout.first_column() + subcarrier] =
            static_cast<float>(0.42 - 0.5 * std::cos(angle) + 0.08 * std::cos(2 * angle));
    }
}

void delay_profile::add(span<const complex> channel)
{
    multiply(channel.first(d_row.size()), d_window, d_row);
    const span<const complex> taps = d_ofdm->to_time(d_row);
    constexpr int memory = 64; // slots, over which a path's fades average out
    d_count = std::min(d_count + 1, memory);
    const float weight = 1 / static_cast<float>(d_count);
    for (const int half : { 0, 1 }) {
        const complex* const from = &taps[(1 - half) * middle()];
        float* const to = &d_powers[half * middle()];
        for (int i = 0; i < middle(); i++)
            to[i] += (power_of(from[i]) - to[i]) * weight;
    }
    std::array<float, 2 * widest + 1> sorted;
    std::copy_n(&d_powers[middle() - widest], sorted.size(), sorted.begin());
    std::nth_element(sorted.begin(), sorted.begin() + widest / 2, sorted.end());
    d_noise = sorted[widest / 2];
    d_strongest = *std::max_element(sorted.begin() + widest / 2, sorted.end());
}

std::optional<delay_profile::extent>
delay_profile::peaks(float least, int reach, std::optional<extent> found) const
{
    constexpr int least_slots = 4; // before which noise has peaks as high as paths
    for (int delay = 1 - reach; delay < reach && d_count >= least_slots; delay++)
        if (const float* const power = &d_powers[middle() + delay];
            *power > least && *power >= std::max(power[-1], power[1]))
            found = { std::min(found ? found->first : delay, delay),
                      std::max(found ? found->last : delay, delay) };
    return found;
}

std::optional<delay_profile::extent> delay_profile::paths(float share) const
{
    constexpr float clear = 16; // times the noise: a false path would move the timing
    return peaks(std::max(share * d_strongest, clear * d_noise), widest, std::nullopt);
}

// The few pilots give a far path several ghosts, of under half its power, and raise the
// noise with it.
std::optional<delay_profile::extent> delay_profile::all_paths(float share) const
{
    const auto centre = d_powers.begin() + middle();
    const float far =
        std::max(*std::max_element(d_powers.begin(), centre - ofdm::backoff),
                 *std::max_element(centre + ofdm::backoff, d_powers.end()));
    constexpr float clear = 6; // times the noise: here a false path costs only advice
    const float least = std::max(share * d_strongest, clear * d_noise);
    return peaks(std::max(least, far / 2),
                 middle() - 1,
                 peaks(least, ofdm::backoff, std::nullopt));
}

double mean_delay(span<const complex> row)
{
    const complex rotation = inner(row.subspan(1), row);
    return -std::arg(rotation) * static_cast<double>(row.size()) / (2 * M_PI);
}

} // namespace gr::ldpcl
