// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/ofdm.h"

#include "base/rotator.h"
#include "base/vectors.h"

#include <algorithm>

namespace gr::ldpcl {
namespace {

constexpr size_t cyclic_prefix = slot_layout::cyclic_prefix;

//! Between a row's order and a transform's.
void swap_halves(span<const complex> in, float scale, span<complex> out)
{
    const size_t half = in.size() / 2;
    multiply(in.first(half), scale, out.subspan(half));
    multiply(in.subspan(half), scale, out);
}

//! Between a row's order and a transform's, with a factor for each column.
void from_row(span<const complex> row, span<const complex> factors, span<complex> out)
{
    const size_t half = row.size() / 2;
    multiply(row.first(half), factors, out.subspan(half));
    multiply(row.subspan(half), factors.subspan(half), out);
}

void into_row(span<const complex> in, span<const complex> factors, span<complex> row)
{
    const size_t half = in.size() / 2;
    multiply(in.subspan(half), factors, row);
    multiply(in.first(half), factors.subspan(half), row.subspan(half));
}

void fill_tone(double frequency, double first, complex factor, span<complex> out)
{
    std::fill_n(out.data(), out.size(), 0);
    rotator(frequency).add(first, out, factor);
}

} // namespace

ofdm::ofdm(int fft_size, float subcarrier_power)
    : d_size(fft_size),
      d_amplitude(std::sqrt(subcarrier_power)),
      d_carrier(fft_size + cyclic_prefix),
      d_ramp(fft_size),
      d_step(fft_size),
      d_forward(fft_size, fourier::forward),
      d_reverse(fft_size, fourier::reverse)
{
}

span<complex> ofdm::to_time(span<const complex> row)
{
    swap_halves(row.first(d_size), d_amplitude, { d_reverse.input(), d_size });
    d_reverse.execute();
    return { d_reverse.output(), d_size };
}

void ofdm::modulate(span<const complex> rows,
                    const slot_timing& timing,
                    span<complex> out)
{
    const size_t length = d_carrier.size();
    const span<const complex> wave(d_reverse.output(), d_size);
    fill_tone(timing.cfo, 0, 1, d_carrier);
    fill_delay(timing.lag(), d_amplitude, d_ramp);
    fill_delay(timing.drift * static_cast<double>(length),
               phasor(timing.cfo * static_cast<double>(length)),
               d_step);
    for (size_t s = 0; s < rows.size() / d_size; s++) {
        const span<complex> symbol = out.subspan(s * length, length);
        from_row(rows.subspan(s * d_size, d_size), d_ramp, { d_reverse.input(), d_size });
        d_reverse.execute();
        multiply(wave.last(cyclic_prefix), d_carrier, symbol);
        multiply(
            wave, span(d_carrier).subspan(cyclic_prefix), symbol.subspan(cyclic_prefix));
        multiply(d_ramp, d_step, d_ramp);
    }
}

void ofdm::demodulate(span<const complex> in,
                      const slot_timing& timing,
                      span<complex> rows)
{
    const size_t length = d_carrier.size(), first = cyclic_prefix - backoff;
    const span<complex> period(d_forward.input(), d_size);
    fill_tone(timing.mirrored ? timing.cfo : -timing.cfo, first, 1, d_carrier);
    fill_delay(
        -backoff - timing.lag(), 1 / (static_cast<float>(d_size) * d_amplitude), d_ramp);
    fill_delay(-timing.drift * static_cast<double>(length),
               phasor(-timing.cfo * static_cast<double>(length)),
               d_step);
    for (size_t s = 0; s < rows.size() / d_size; s++) {
        multiply(in.subspan(s * length + first, d_size), d_carrier, period);
        if (timing.mirrored)
            conjugate(period, period);
        d_forward.execute();
        into_row(
            { d_forward.output(), d_size }, d_ramp, rows.subspan(s * d_size, d_size));
        multiply(d_ramp, d_step, d_ramp);
    }
}

void fill_delay(double samples, complex gain, span<complex> row)
{
    const auto size = static_cast<double>(row.size());
    fill_tone(-samples / size, -size / 2, gain, row);
}

void delay_row(span<const complex> row, double samples, span<complex> out)
{
    const auto size = static_cast<double>(row.size());
    rotator(-samples / size).apply(row, -size / 2, out);
}

} // namespace gr::ldpcl
