// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/precoder.h"

#include "base/vectors.h"

#include <algorithm>

namespace gr::ldpcl {

precoder::precoder(const slot_layout& layout)
{
    for (int subcarrier = -layout.half_band; subcarrier <= layout.half_band; subcarrier++)
        if (subcarrier != 0)
            d_columns.push_back(layout.fft_size / 2 + subcarrier);
    d_weights.fill(std::vector<complex>(layout.fft_size));
}

float precoder::mean_power(int side) const
{
    return energy_in(d_weights[side]) / static_cast<float>(d_columns.size());
}

double precoder::power_db(int side) const
{
    return 10 * std::log10(mean_power(side) + 1e-10);
}

//! \p level scales the target's power.
void precoder::aim(const row_pair& channels, float level)
{
    constexpr float least_share = 0.05f; // of the target that it should have
    for (const int column : d_columns) {
        const double one = power_of(channels[0][column]) + 1e-20,
                     other = power_of(channels[1][column]) + 1e-20;
        const double wanted = level * std::sqrt(one * other / (one + other));
        const double target = std::min(wanted, most_power * std::min(one, other));
        const double amplitude = target < least_share * wanted ? 0 : std::sqrt(target);
        d_weights[0][column] =
            std::conj(channels[0][column]) * static_cast<float>(amplitude / one);
        d_weights[1][column] =
            std::conj(channels[1][column]) * static_cast<float>(amplitude / other);
    }
}

void precoder::design(const row_pair& channels)
{
    const auto power = [&] { return std::max(mean_power(0), mean_power(1)) + 1e-20f; };
    float level = std::sqrt(std::min(energy_in(channels[0]), energy_in(channels[1])) /
                            static_cast<float>(d_columns.size()));
    constexpr int rounds = 3;            // only subcarriers at their limit make it miss
    constexpr float least_power = 0.25f; // so that a round rises by 6 dB at most
    for (int round = 0; round < rounds; round++) {
        aim(channels, level);
        level /= std::max(power(), least_power);
    }
    const float scale = 1 / std::sqrt(std::max(power(), 1.0f));
    for (std::vector<complex>& row : d_weights)
        for (complex& weight : row)
            weight *= scale;
}

precoder::match precoder::judge(std::array<span<const complex>, 2> channels,
                                float noise) const
{
    double apart = 0, together = 1e-30, missed = 0;
    for (const int column : d_columns) {
        const complex one = times(channels[0][column], d_weights[0][column]),
                      other = times(channels[1][column], d_weights[1][column]);
        const double sum = power_of(one + other) / 2,
                     difference = power_of(one - other) / 2;
        together += sum;
        apart += difference;
        missed += (noise + difference) / (sum + noise + difference + 1e-30);
    }
    // MMSE leaves that share of the sum's power, which is twice a word's.
    missed /= static_cast<double>(d_columns.size());
    constexpr double least_snr = 0.1; // the lowest level that a report holds
    return { 2 * std::atan(std::sqrt(apart / together)) * 180 / M_PI,
             10 * std::log10(std::max(1 / (2 * missed + 1e-9) - 1, least_snr)) };
}

span<const complex>
weights_at(const precoder* design, int side, float amplitude, span<complex> row)
{
    for (size_t column = 0; column < row.size(); column++)
        row[column] =
            design != nullptr ? design->weights(side)[column] * amplitude : amplitude;
    return row;
}

} // namespace gr::ldpcl
