// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/link_budget.h"

#include "air/air_impl.h"
#include "phy/slot_layout.h"

namespace gr::ldpcl {

std::vector<double> subcarrier_snrs(
    const air& medium, scenario::node from, scenario::node to, int waveform, int n)
{
    const slot_layout layout(waveform, n);
    const double size = layout.fft_size;
    std::vector<double> snrs;
    for (int subcarrier = -layout.half_band; subcarrier <= layout.half_band; subcarrier++)
        if (subcarrier != 0)
            snrs.push_back(
                layout.subcarrier_power * size *
                static_cast<const air_impl&>(medium).surroundings().gain_over_noise(
                    from, to, subcarrier / size));
    return snrs;
}

bool has_one_antenna(const air& medium, scenario::node radio)
{
    return static_cast<const air_impl&>(medium).flaws(radio).one_antenna;
}

} // namespace gr::ldpcl
