// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/cic_droop.h"

#include "air/interpolator.h"

#include <algorithm>
#include <array>

namespace gr::ldpcl {

// Its phase is minimal, as the scenario gives the filters' delay apart.
cic_droop::cic_droop(int ratio, int half_bands)
{
    constexpr int stages = 4; // in duc_chain.v, ddc_chain.v, duc.v and ddc.v alike
    constexpr int taps = 12;  // they then err by less than 0.1 dB in the modem's band
    constexpr int points = 256;
    int factor = ratio;
    for (int used = 0; used < half_bands && factor % 2 == 0; used++)
        factor /= 2;
    if (factor < 2)
        return;
    std::array<double, taps> cepstrum{}, response{};
    for (int point = 0; point < points; point++) {
        const double angle = M_PI * (point + 0.5) / points; // radians a sample
        const double half = angle / 2 / ratio;
        const double nepers =
            stages * std::log(std::sin(half * factor) / (factor * std::sin(half)));
        for (int k = 0; k < taps; k++)
            cepstrum[k] += (k > 0 ? 2 : 1) * nepers * std::cos(k * angle) / points;
    }
    response[0] = std::exp(cepstrum[0]);
    for (int n = 1; n < taps; n++)
        for (int k = 1; k <= n; k++)
            response[n] += cepstrum[k] * response[n - k] * k / n;
    d_taps.assign(response.rbegin(), response.rend());
    d_held.resize(taps - 1);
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
