// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/room.h"

#include "base/require.h"

namespace gr::ldpcl {

room::room(const scenario& setting, double sample_rate, uint64_t seed)
    : d_noise_power(std::pow(10, setting.noise_dbfs / 10))
{
    for (const node which : nodes)
        d_radios.emplace_back(setting, which, sample_rate, seed);
    for (const scenario::link& link : setting.links) {
        require(std::max<size_t>(link.from, link.to) < d_radios.size(),
                "a link names a radio that does not exist");
        d_paths.emplace_back(link, setting.noise_dbfs, sample_rate, seed);
    }
}

void room::advance(int64_t samples)
{
    d_now += samples;
    for (emulated_radio& radio : d_radios)
        radio.emit_until(d_now);
}

void room::carry(path& way, double place, span<complex> heard)
{
    const emulated_radio& sender = d_radios[way.from()];
    if (!sender.is_silent())
        way.carry(sender.emitted(),
                  sender.analogue.crystal(),
                  d_radios[way.to()].analogue.crystal(),
                  place,
                  heard);
}

void room::hear(node radio)
{
    emulated_radio& one = d_radios[radio];
    while (receive_queue::run* const run = one.incoming.extend(sample_now(radio))) {
        const double place =
            static_cast<double>(run->start - one.analogue.rx_delay()) + run->fraction;
        for (path& way : d_paths)
            if (way.to() == radio)
                carry(way, place, run->samples);
        one.analogue.receive(run->start, run->samples);
    }
}

double room::gain_over_noise(node from, node to, double frequency) const
{
    double gain = 0;
    for (const path& way : d_paths)
        if (way.from() == from && way.to() == to)
            gain += way.power_gain(frequency);
    return gain / d_noise_power;
}

} // namespace gr::ldpcl
