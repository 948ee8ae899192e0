// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/tone_probe.h"

#include "base/vectors.h"

#include <algorithm>

namespace gr::ldpcl {

int tone_probe::stretches_in(const slot_layout& layout)
{
    constexpr int stretch = 2816; // samples: a tile of waveform 2
    return std::max(layout.body() / stretch, 1);
}

tone_probe::tone_probe(const slot_layout& layout)
    : d_layout(layout), d_stretches(stretches_in(layout)), d_ramp(layout.fft_size)
{
    for (int column = -layout.fft_size; column <= layout.fft_size; column++) {
        const double angle = M_PI * column / layout.fft_size;
        d_cosines.push_back(static_cast<float>(std::cos(angle)));
        d_sines.push_back(static_cast<float>(std::sin(angle)));
    }
    for (tuning& one : d_tunings)
        one.row.resize(layout.fft_size);
}

void tone_probe::begin_slot(const slot_timing& timing)
{
    d_timing = timing;
    d_tuned = 0;
    fill_delay(-ofdm::backoff - timing.lag(),
               1 / (static_cast<float>(d_layout.fft_size) *
                    std::sqrt(d_layout.subcarrier_power)),
               d_ramp);
}

double tone_probe::middle_of(int stretch) const
{
    return static_cast<double>(d_timing.first_sample()) +
           (first_symbol(stretch) + first_symbol(stretch + 1)) *
               d_layout.symbol_length() / 2.0;
}

void tone_probe::tune(double frequency)
{
    for (d_current = 0; d_current < std::min(d_tuned, kept_tunings); d_current++)
        if (d_tunings[d_current].frequency == frequency)
            return;
    d_current = d_tuned++ % kept_tunings;
    tuning& tuned = d_tunings[d_current];
    tuned.frequency = frequency;
    tuned.cycles =
        (frequency - d_timing.cfo) * (1 + d_timing.drift) * d_layout.symbol_length();
    tuned.step = phasor(tuned.cycles);
    fill_row(frequency - d_timing.cfo, tuned.row);
}

// Dirichlet's kernel. Of N samples of a tone that lies x subcarriers above a column, the
// DFT is sin(pi x) exp(j pi x) (cot(pi x / N) - j).
void tone_probe::fill_row(double frequency, span<complex> row) const
{
    const int size = d_layout.fft_size;
    const double place = std::remainder(frequency, 1) * size, nearest = std::round(place);
    constexpr double least = 1e-6; // subcarriers, which keeps the cotangent finite
    const double x = std::abs(place - nearest) < least ? least : place - nearest;
    const complex near(std::polar(1.0, M_PI * x / size));
    const size_t first = size / 2 - static_cast<int>(nearest);
    const float *const cosines = span(d_cosines).subspan(first, size).data(),
                       *const sines = span(d_sines).subspan(first, size).data();
    auto* const parts = reinterpret_cast<float*>(row.first(size).data());
    for (ptrdiff_t i = 0; i < size; i++) {
        parts[2 * i] = (near.real() * cosines[i] + near.imag() * sines[i]) /
                       (near.imag() * cosines[i] - near.real() * sines[i]);
        parts[2 * i + 1] = -1;
    }
    multiply(row,
             phasor(x / 2 + frequency * (slot_layout::cyclic_prefix - ofdm::backoff)) *
                 static_cast<float>(std::sin(M_PI * x)),
             row);
    multiply(row, d_ramp, row);
}

//! What multiplies the row in the stretch's first symbol.
complex tone_probe::first_phase(int stretch) const
{
    const tuning& tuned = d_tunings[d_current];
    const auto start = static_cast<double>(d_timing.first_sample());
    return phasor(tuned.frequency * (start - middle_of(stretch)) +
                  tuned.cycles * first_symbol(stretch));
}

void tone_probe::subtract(int stretch,
                          complex amplitude,
                          grid& elements,
                          complex change) const
{
    const tuning& tuned = d_tunings[d_current];
    const int first = first_symbol(stretch), count = first_symbol(stretch + 1) - first;
    complex phase = first_phase(stretch);
    for (int symbol = first; symbol < first + count;
         symbol++, phase = times(phase, tuned.step)) {
        const auto place = static_cast<float>((symbol - first + 0.5) / count - 0.5);
        const complex factor = times(amplitude + place * change, phase);
        add_multiple(tuned.row, -factor, d_layout.row_of(elements, symbol));
    }
}

// The source's carrier leakage lies in the DC column, where it does no harm. So whatever
// is a straight line there is left out.
tone_probe::measurement tone_probe::measure(int stretch,
                                            const grid_powers& precisions,
                                            const grid& elements) const
{
    constexpr int near = 6; // columns on either side, which hold 97% of a tone
    const tuning& tuned = d_tunings[d_current];
    const int size = d_layout.fft_size, first = first_symbol(stretch),
              count = first_symbol(stretch + 1) - first,
              centre =
                  size / 2 +
                  static_cast<int>(std::lround((tuned.frequency - d_timing.cfo) * size));
    const int from = std::max(centre - near, 0), to = std::min(centre + near + 1, size);
    complex match = 0;
    float energy = 0;
    std::array<complex, 2> tone_at_dc{}, elements_at_dc{}; // their means and slopes
    complex phase = first_phase(stretch);
    for (int symbol = first; symbol < first + count;
         symbol++, phase = times(phase, tuned.step)) {
        const size_t row = symbol * size;
        complex sum = 0;
        for (int column = from; column < to; column++) {
            sum += times(elements[row + column], std::conj(tuned.row[column])) *
                   precisions[row + column];
            energy += power_of(tuned.row[column]) * precisions[row + column];
        }
        match += times(sum, std::conj(phase));
        const auto slope = static_cast<float>((symbol - first - (count - 1) / 2.0) *
                                              std::sqrt(12.0 / (count * count - 1)));
        for (size_t order = 0; order < 2; order++) {
            const float weight = order == 0 ? 1 : slope;
            tone_at_dc[order] += times(tuned.row[size / 2], phase) * weight;
            elements_at_dc[order] += elements[row + size / 2] * weight;
        }
    }
    constexpr float rounding = 1e-4f; // of the difference of two sums of floats
    const float least = rounding * energy + 1e-20f,
                precision =
                    precisions[first * size + size / 2] / static_cast<float>(count);
    for (size_t order = 0; order < 2 && from <= size / 2 && size / 2 < to; order++) {
        match -= times(elements_at_dc[order], std::conj(tone_at_dc[order])) * precision;
        energy -= power_of(tone_at_dc[order]) * precision;
    }
    energy = std::max(energy, least);
    return { match / energy, 1.0 / energy };
}

} // namespace gr::ldpcl
