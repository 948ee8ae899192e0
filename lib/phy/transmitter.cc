// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/transmitter.h"

namespace gr::ldpcl {

transmitter::transmitter(int n, double sample_rate, int slot_length, worker_pool* pool)
    : d_n(n), d_lanes(pool != nullptr ? 2 : 1), d_bursts(sample_rate, slot_length)
{
    for (lane& one : d_lanes)
        one.words.resize(slot_layout::most_blocks * n);
    if (pool != nullptr)
        d_jobs.emplace(*pool, d_lanes.size(), [this](size_t index, size_t /*worker*/) {
            build(d_lanes[index]);
        });
}

const slot_layout& transmitter::prepare(int waveform)
{
    std::optional<slot_layout>& layout = d_layouts.at(waveform - 1);
    if (layout)
        return *layout;
    const slot_layout& made = layout.emplace(waveform, d_n);
    for (lane& one : d_lanes) {
        one.writers[waveform - 1].emplace(made);
        one.weights.reserve(made.fft_size);
    }
    return made;
}

void transmitter::cancel_self_interference(int delay, int loop_delay)
{
    size_t elements = 0;
    for (const std::optional<slot_layout>& layout : d_layouts)
        elements = std::max<size_t>(elements, layout ? layout->elements() : 0);
    d_self_interference.emplace(delay, loop_delay, elements);
}

void transmitter::build(lane& one) const
{
    const slot_placement& place = one.place;
    slot_writer& writer = one.writers[place.waveform - 1].value();
    writer.begin(one.what);
    for (int block = 0; block < writer.layout().blocks; block++)
        if (one.what.has(block))
            writer.put(block, span(one.words).subspan(block * d_n, d_n));
    if (!one.weights.empty())
        writer.precode(one.weights, place.rotation);
    if (one.echo != nullptr)
        *one.echo = writer.elements();
    writer.samples(place.timing, place.image, place.amplitude);
}

burst_parts transmitter::send(const control& what, const slot_placement& place)
{
    prepare(place.waveform);
    lane& one = next();
    one.what = what;
    one.place = place;
    one.weights.assign(place.weights.begin(), place.weights.end());
    if (d_self_interference)
        one.echo =
            &d_self_interference->keep(what, place.waveform, place.timing, place.image);
    if (d_jobs)
        d_jobs->push();
    else
        build(one);
    d_sent_from = d_sent_from.value_or(place.timing.first_sample());
    return d_bursts.add(one.writers[place.waveform - 1].value().output(),
                        place.timing.first_sample());
}

} // namespace gr::ldpcl
