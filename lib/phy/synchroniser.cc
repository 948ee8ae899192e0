// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/synchroniser.h"

#include "base/vectors.h"

#include <volk/volk.h>

#include <algorithm>
#include <numeric>

namespace gr::ldpcl {
namespace {

constexpr int oversampling = 4; // of the subcarriers, in one look

} // namespace

float spur_ceiling(span<const float> powers, float ratio)
{
    constexpr int rounds = 3; // each takes a spur some 20 dB further out of the sum
    float most = HUGE_VALF;
    for (int round = 0; round < rounds; round++)
        most = ratio *
               std::accumulate(powers.data(),
                               powers.data() + powers.size(),
                               0.0f,
                               [=](float a, float b) { return a + std::min(b, most); });
    return most;
}

synchroniser::synchroniser(const slot_layout& layout)
    : d_layout(layout),
      d_span(oversampling * layout.fft_size),
      d_filters(layout.pilot_sets.size()),
      d_upright(reach()),
      d_spectrum(d_span),
      d_weights(stride()),
      d_scores(d_span),
      d_forward(d_span, fourier::forward),
      d_reverse(d_span, fourier::reverse)
{
    ofdm modem(layout.fft_size, 1);
    for (size_t s = 0; s < d_filters.size(); s++) {
        const pilot_set& place = layout.pilot_sets[s];
        std::vector<complex> row(layout.fft_size);
        for (size_t i = 0; i < place.training_elements; i++)
            row[place.pilots[i] % layout.fft_size] = place.values[i];
        std::fill_n(d_forward.input(), d_span, 0);
        std::copy_n(modem.to_time(row).data(), row.size(), d_forward.input());
        d_forward.execute();
        const auto energy =
            static_cast<float>(row.size() * place.training_elements) * layout.pilot_power;
        for (size_t i = 0; i < 2 * d_span; i++)
            d_filters[s].push_back(d_forward.output()[i % d_span] / std::sqrt(energy));
    }
}

// A spur would take most of the energy that a match is held against, so the spectrum's
// peaks are cut off first.
void synchroniser::take_in(span<const complex> samples)
{
    std::copy_n(samples.first(d_span).data(), d_span, d_forward.input());
    d_forward.execute();
    const complex* const spectrum = d_forward.output();
    volk_32fc_magnitude_squared_32f(d_scores.data(), spectrum, d_span);
    constexpr float spur = 8; // times the band's mean, which noise passes once in 3000
    const float most =
        spur_ceiling(d_scores, spur / static_cast<float>(d_layout.band() * oversampling));
    for (size_t i = 0; i < d_span; i++)
        d_spectrum[i] = spectrum[i] * (d_scores[i] > most ? most / d_scores[i] : 1.0f);

    std::copy(d_spectrum.begin(), d_spectrum.end(), d_reverse.input());
    d_reverse.execute();
    volk_32fc_magnitude_squared_32f(d_scores.data(), d_reverse.output(), d_span);
    const auto symbol_end = d_scores.begin() + d_layout.fft_size;
    const double floor = // of the transform's rounding
        1e-9 * std::accumulate(d_scores.begin(), d_scores.end(), 0.0) + 1e-30;
    double energy = std::accumulate(d_scores.begin(), symbol_end, floor);
    for (size_t i = 0; i < stride(); i++) {
        d_weights[i] = static_cast<float>(1 / std::max(energy, floor));
        energy += double{ symbol_end[static_cast<ptrdiff_t>(i)] } - d_scores[i];
    }
}

std::optional<slot_timing> synchroniser::look(span<const complex> samples,
                                              int pilot_set,
                                              const slot_timing& expected,
                                              double within)
{
    if (expected.mirrored) {
        conjugate(samples.first(reach()), d_upright);
        samples = d_upright;
    }
    take_in(samples.subspan(d_layout.pilot_sets[pilot_set].training_symbol *
                                d_layout.symbol_length() +
                            slot_layout::cyclic_prefix));
    constexpr float unlikely = 12; // times that mean; the CRC turns away what passes
    // The squared correlation of noise in the band has a mean of 1 / subcarriers, and a
    // tail that falls as exp(-x).
    float highest = unlikely / static_cast<float>(d_layout.band());
    std::optional<slot_timing> found;
    constexpr int step = oversampling / 2;
    const int span = static_cast<int>(d_span),
              middle = step * static_cast<int>(std::lround(
                                  std::remainder(expected.cfo, 1) * span / step)),
              widest = step * static_cast<int>(std::ceil(within * span / step - 0.5));
    for (int offset = middle - widest; offset <= middle + widest; offset += step) {
        volk_32fc_x2_multiply_conjugate_32fc(
            d_reverse.input(),
            d_spectrum.data(),
            &d_filters[pilot_set][(span - offset) % span],
            d_span);
        d_reverse.execute();
        volk_32fc_magnitude_squared_32f(d_scores.data(), d_reverse.output(), stride());
        volk_32f_x2_multiply_32f(
            d_scores.data(), d_scores.data(), d_weights.data(), stride());
        uint32_t peak = 0;
        volk_32f_index_max_32u(&peak, d_scores.data(), stride());
        if (d_scores[peak] > highest) {
            highest = d_scores[peak];
            found = { static_cast<double>(peak),
                      0,
                      static_cast<double>(offset) / span,
                      expected.mirrored };
        }
    }
    if (found)
        found->cfo = refine(
            samples.subspan(found->first_sample(), d_layout.tile_length()), found->cfo);
    return found;
}

// A cyclic prefix and its original differ by the carrier's rotation in one FFT length. A
// spur repeats everywhere else too, and so shows how much to take off.
double synchroniser::refine(span<const complex> tile, double coarse) const
{
    constexpr size_t first = 6,
                     // Clear of other paths' symbols.
        count = slot_layout::cyclic_prefix - 8;
    const size_t size = d_layout.fft_size, length = d_layout.symbol_length();
    const auto rotation_in = [&](size_t from, size_t samples) {
        complex sum;
        volk_32fc_x2_conjugate_dot_prod_32fc(
            &sum, tile.subspan(from + size, samples).data(), &tile[from], samples);
        return sum;
    };
    complex sum = 0;
    constexpr size_t most_symbols = 16; // more would only blur with the clock's drift
    for (size_t at = 0; at < std::min(tile.size(), most_symbols * length); at += length) {
        const size_t elsewhere =
            at == 0 ? slot_layout::cyclic_prefix + first : at - size + first;
        sum += rotation_in(at + first, count) -
               rotation_in(elsewhere, size - 2 * first) *
                   (static_cast<float>(count) / static_cast<float>(size - 2 * first));
    }
    const double subcarriers = std::arg(sum) / (2 * M_PI), scale = d_layout.fft_size;
    return coarse + std::remainder(subcarriers - coarse * scale, 1) / scale;
}

} // namespace gr::ldpcl
