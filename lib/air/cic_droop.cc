// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/cic_droop.h"

#include "air/interpolator.h"

#include <algorithm>

namespace gr::ldpcl {

cic_droop::cic_droop(int ratio, int half_bands)
{
    constexpr int stages = 4; // in duc_chain.v, ddc_chain.v, duc.v and ddc.v alike
    constexpr int half_length =
        8; // the taps then err by less than 0.1 dB in the modem's band
    constexpr int points = 256;
    int factor = ratio;
    for (int used = 0; used < half_bands && factor % 2 == 0; used++)
        factor /= 2;
    if (factor < 2)
        return;
    d_taps.resize(2 * half_length + 1);
    d_held.resize(d_taps.size() - 1);
    for (int point = 0; point < points; point++) {
        const double angle = M_PI * (point + 0.5) / points; // radians a sample
        const double half = angle / 2 / ratio;
        const double gain =
            std::pow(std::sin(half * factor) / (factor * std::sin(half)), stages);
        for (int k = -half_length; k <= half_length; k++)
            d_taps[k + half_length] +=
                static_cast<float>(gain * std::cos(k * angle) / points);
    }
}

void cic_droop::apply(span<complex> samples)
{
    if (d_taps.empty())
        return;
    d_held.insert(d_held.end(), samples.data(), samples.data() + samples.size());
    std::fill_n(samples.data(), samples.size(), 0);
    add_filtered(d_taps, d_held, samples);
    d_held.erase(d_held.begin(), d_held.begin() + static_cast<ptrdiff_t>(samples.size()));
}

} // namespace gr::ldpcl
