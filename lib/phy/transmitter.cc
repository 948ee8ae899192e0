// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/transmitter.h"

namespace gr::ldpcl {

transmitter::transmitter(int n, double sample_rate, int slot_length)
    : d_n(n), d_words(slot_layout::most_blocks * n), d_bursts(sample_rate, slot_length)
{
}

const slot_layout& transmitter::prepare(int waveform)
{
    std::optional<waveform_writer>& one = d_writers.at(waveform - 1);
    return (one ? *one : one.emplace(waveform, d_n)).layout;
}

burst_parts transmitter::send(const control& what, const slot_placement& place)
{
    const int blocks = prepare(place.waveform).blocks;
    slot_writer& writer = d_writers[place.waveform - 1].value().writer;
    writer.begin(what);
    for (int block = 0; block < blocks; block++)
        if (what.has(block))
            writer.put(block, word(block));
    if (!place.weights.empty())
        writer.precode(place.weights, place.rotation);
    if (d_self_interference)
        d_self_interference->keep(what, writer, place.timing, place.image);
    d_sent_from = d_sent_from.value_or(place.timing.first_sample());
    return d_bursts.add(writer.samples(place.timing, place.image, place.amplitude),
                        place.timing.first_sample());
}

} // namespace gr::ldpcl
