// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/dft_spreader.h"

#include "base/vectors.h"

#include <volk/volk.h>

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
    const float scale = 1 / std::sqrt(2 * static_cast<float>(d_size));
    const complex* const spectrum = d_forward.output();
    const uint32_t* const where = elements(place, block).data();
    for (size_t i = 0; i < d_size; i++)
        slot[where[i]] = spectrum[i] * scale;
}

void dft_spreader::gather(const pilot_set& place,
                          span<const complex> values,
                          float gain,
                          span<float> word)
{
    std::copy_n(values.first(d_size).data(), d_size, d_reverse.input());
    d_reverse.execute();
    complex* const pairs = d_reverse.output();
    volk_32fc_x2_multiply_conjugate_32fc(pairs, pairs, place.scrambling.data(), d_size);
    volk_32f_s32f_multiply_32f(word.first(d_n).data(),
                               reinterpret_cast<const float*>(pairs),
                               gain * std::sqrt(2 / static_cast<float>(d_size)),
                               d_n);
}

} // namespace gr::ldpcl
