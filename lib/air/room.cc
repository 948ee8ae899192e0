// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/room.h"

#include "base/require.h"

namespace gr::ldpcl {

room::room(const scenario& setting, double sample_rate, uint64_t seed)
    : d_sample_rate(sample_rate), d_noise_power(std::pow(10, setting.noise_dbfs / 10))
{
    for (const node which : nodes)
        d_radios.emplace_back(setting, which, sample_rate, seed);
    for (const scenario::link& link : setting.links) {
        require(std::max<size_t>(link.from, link.to) < d_radios.size(),
                "a link names a radio that does not exist");
        d_paths.emplace_back(link, setting.noise_dbfs, sample_rate, seed);
    }
    for (size_t number = 0; number < setting.neighbours.size(); number++)
        d_neighbours.emplace_back(setting, number, sample_rate, seed);
}

void room::tune(node radio, const rf_tuning& sending, const rf_tuning& receiving)
{
    d_radios.at(radio).tune(sending, receiving);
    for (path& way : d_paths)
        way.detune((d_radios[way.from()].analogue.sending().carrier_hz -
                    d_radios[way.to()].analogue.receiving().carrier_hz) /
                   d_sample_rate);
}

void room::set_origin(int64_t time)
{
    for (emulated_radio& radio : d_radios) {
        const auto lead =
            std::llround(radio.analogue.crystal().lead(static_cast<double>(d_now)));
        radio.outgoing.set_origin(time + lead);
        radio.incoming.set_origin(time + lead);
    }
    for (path& way : d_paths)
        way.set_origin(time);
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
        // While the switch is on the transmitter, only that reaches the receiver.
        const auto leaks = [&](const path& way) {
            return one.one_antenna && way.from() == radio;
        };
        for (path& way : d_paths)
            if (way.to() == radio && !leaks(way))
                carry(way, place, run->samples);
        for (interferer& neighbour : d_neighbours)
            neighbour.add_to(
                radio, std::llround(one.analogue.crystal().time_of(place)), run->samples);
        if (one.one_antenna)
            one.mute_while_sending(run->start - one.analogue.rx_delay(), run->samples);
        for (path& way : d_paths)
            if (way.to() == radio && leaks(way))
                carry(way, place, run->samples);
        one.analogue.receive(run->start, run->samples, run->mixer);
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
