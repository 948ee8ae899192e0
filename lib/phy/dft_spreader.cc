// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/dft_spreader.h"

#include "base/vectors.h"

#include <algorithm>

namespace gr::ldpcl {

dft_spreader::dft_spreader(const slot_layout& layout)
    : d_n(layout.n),
      d_size(layout.block_elements()),
      d_forward(d_size, fourier::forward),
      d_reverse(d_size, fourier::reverse)
{
}

span<const uint32_t> dft_spreader::elements(const pilot_set& place, size_t block) const
{
    return span<const uint32_t>(place.data).subspan(block * d_size, d_size);
}

void dft_spreader::spread(const pilot_set& place,
                          size_t block,
                          span<const float> word,
                          grid& slot)
{
    complex* const pairs = d_forward.input();
    std::fill(pairs + d_n / 2, pairs + d_size, 0);
    std::copy_n(word.first(d_n).data(), d_n, reinterpret_cast<float*>(pairs));
    multiply(place.scrambling, span<const complex>(pairs, d_size), { pairs, d_size });
    d_forward.execute();
    const span<complex> spectrum(d_forward.output(), d_size);
    multiply(spectrum, 1 / std::sqrt(2 * static_cast<float>(d_size)), spectrum);
    const complex* const from = spectrum.data();
    complex* const to = slot.data();
    const uint32_t* const where = elements(place, block).data();
    for (size_t i = 0, count = d_size; i < count; i++)
        copy_whole(from[i], to[where[i]]);
}

void dft_spreader::gather(const pilot_set& place, float gain, span<float> word)
{
    d_reverse.execute();
    const span<complex> pairs(d_reverse.output(), d_size);
    const float scale = gain * std::sqrt(2 / static_cast<float>(d_size));
    multiply_conjugate(pairs.first(d_n / 2),
                       place.scrambling,
                       scale,
                       { reinterpret_cast<complex*>(word.first(d_n).data()), d_n / 2 });
    if (d_n % 2 != 0)
        word[d_n - 1] =
            scale * times(pairs[d_n / 2], std::conj(place.scrambling[d_n / 2])).real();
}

} // namespace gr::ldpcl
