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

double lag_of(const slot_timing& timing, size_t sample)
{
    return timing.start - static_cast<double>(timing.first_sample()) +
           timing.drift * static_cast<double>(sample);
}

} // namespace

ofdm::ofdm(int fft_size, float subcarrier_power)
    : d_size(fft_size),
      d_amplitude(std::sqrt(subcarrier_power)),
      d_row(fft_size),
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

span<complex> ofdm::period() { return { d_forward.input(), d_size }; }

void ofdm::to_row(span<complex> row)
{
    d_forward.execute();
    swap_halves({ d_forward.output(), d_size },
                1 / (static_cast<float>(d_size) * d_amplitude),
                row);
}

void ofdm::modulate(span<const complex> rows,
                    const slot_timing& timing,
                    span<complex> out)
{
    const rotator mixer(timing.cfo);
    for (size_t s = 0; s < rows.size() / d_size; s++) {
        const size_t first = s * (d_size + cyclic_prefix);
        const span<complex> symbol = out.subspan(first, d_size + cyclic_prefix);
        span<const complex> row = rows.subspan(s * d_size, d_size);
        if (const double lag = lag_of(timing, first); lag != 0) {
            delay_row(row, lag, d_row);
            row = d_row;
        }
        const complex* const wave = to_time(row).data();
        std::copy_n(
            wave,
            d_size,
            std::copy_n(wave + d_size - cyclic_prefix, cyclic_prefix, symbol.data()));
        if (timing.cfo != 0)
            mixer.apply(symbol, static_cast<double>(first), symbol);
    }
}

void ofdm::demodulate(span<const complex> in,
                      const slot_timing& timing,
                      span<complex> rows)
{
    const rotator mixer(timing.mirrored ? timing.cfo : -timing.cfo);
    for (size_t s = 0; s < rows.size() / d_size; s++) {
        const size_t symbol = s * (d_size + cyclic_prefix),
                     first = symbol + cyclic_prefix - backoff;
        const span<complex> row = rows.subspan(s * d_size, d_size);
        mixer.apply(in.subspan(first, d_size), static_cast<double>(first), period());
        if (timing.mirrored)
            conjugate(period(), period());
        to_row(row);
        delay_row(row, -backoff - lag_of(timing, symbol), row);
    }
}

void delay_row(span<const complex> row, double samples, span<complex> out)
{
    const auto size = static_cast<double>(row.size());
    rotator(-samples / size).apply(row, -size / 2, out);
}

} // namespace gr::ldpcl
