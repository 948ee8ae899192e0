// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/cfo_search.h"

#include "base/vectors.h"

#include <volk/volk.h>

#include <algorithm>

namespace gr::ldpcl {

cfo_search::cfo_search(const slot_layout& layout)
    : d_layout(layout),
      d_widest(static_cast<int>(std::ceil(widest_offset * layout.fft_size))),
      d_ofdm(layout.fft_size, 1),
      d_products(layout.symbol_length()),
      d_folded(layout.symbol_length()),
      d_row(layout.fft_size),
      d_sums(2 * d_widest + 1)
{
}

std::optional<cfo_search::symbols> cfo_search::find_prefixes(span<const complex> samples)
{
    constexpr size_t most_symbols = 16; // more would only blur with the clock's drift
    constexpr float least = 5;          // times chance; noise passes one look in six
    constexpr size_t cyclic_prefix = slot_layout::cyclic_prefix;
    const size_t size = d_layout.fft_size, length = d_layout.symbol_length(),
                 count = std::min((samples.size() - size) / length, most_symbols);
    std::fill(d_folded.begin(), d_folded.end(), 0);
    for (size_t first = 0; first < count * length; first += length) {
        volk_32fc_x2_multiply_conjugate_32fc(
            d_products.data(), &samples[first + size], &samples[first], length);
        add_multiple(d_products, 1, d_folded);
    }
    // A spur repeats everywhere, and a cyclic prefix only in its place.
    const complex spurs = sum_of(d_folded) / static_cast<float>(length);
    for (complex& value : d_folded)
        value -= spurs;
    complex sum = sum_of(span(d_folded).first(cyclic_prefix)), best = 0;
    size_t start = 0;
    for (size_t i = 0; i < length; i++) {
        if (power_of(sum) > power_of(best))
            best = sum, start = i;
        sum += d_folded[(i + cyclic_prefix) % length] - d_folded[i];
    }
    const float chance = energy_in(d_folded) * cyclic_prefix / static_cast<float>(length);
    if (!(power_of(best) > least * chance))
        return std::nullopt;
    return symbols{ start, std::arg(best) / (2 * M_PI) };
}

std::pair<int, float> cfo_search::match_steps(const pilot_set& place)
{
    for (complex& element : d_row) // so that a spur counts as one resource element
        element *= 1 / std::sqrt(power_of(element) + 1e-30f);
    std::fill(d_sums.begin(), d_sums.end(), 0);
    const auto shifts_of = [&](size_t element) {
        return &d_row[place.pilots[element] % d_layout.fft_size - d_widest];
    };
    for (size_t i = 1; i < place.training_elements; i++) {
        volk_32fc_x2_multiply_conjugate_32fc(
            d_products.data(), shifts_of(i), shifts_of(i - 1), d_sums.size());
        add_multiple(span(d_products).first(d_sums.size()),
                     times(place.values[i - 1], std::conj(place.values[i])) /
                         d_layout.pilot_power,
                     d_sums);
    }
    const auto best = std::max_element(d_sums.begin(), d_sums.end(), [](auto a, auto b) {
        return power_of(a) < power_of(b);
    });
    return { static_cast<int>(best - d_sums.begin()) - d_widest,
             power_of(*best) / static_cast<float>(place.training_elements - 1) };
}

std::optional<slot_timing>
cfo_search::guess(span<const complex> samples, size_t starts, int pilot_set)
{
    const std::optional<symbols> found = find_prefixes(samples);
    if (!found)
        return std::nullopt;
    const auto& place = d_layout.pilot_sets[pilot_set];
    const size_t length = d_layout.symbol_length(),
                 first = place.training_symbol * length;
    // Chance has a mean of 1, and reaches this in one look of ten.
    constexpr float least = 8;
    float highest = least;
    std::optional<slot_timing> best;
    // The cyclic prefixes on either side of a guard disagree by that much.
    for (size_t at = found->start; at < first + starts + slot_layout::guard; at += length)
        for (const bool mirrored : { false, true }) {
            if (at + slot_layout::guard < first)
                continue;
            const double fraction = mirrored ? -found->fraction : found->fraction;
            d_ofdm.demodulate(samples.subspan(at, length),
                              { 0, 0, fraction / d_layout.fft_size, mirrored },
                              d_row);
            if (const auto [subcarriers, score] = match_steps(place); score > highest) {
                highest = score;
                best = { 0, 0, (subcarriers + fraction) / d_layout.fft_size, mirrored };
            }
        }
    return best;
}

} // namespace gr::ldpcl
