// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/source_node.h"

#include "base/require.h"
#include "node/codec_table.h"

namespace gr::ldpcl {

source_node::source_node(const radio_plan& plan)
    : d_transmitter(plan.book->n(), plan.sample_rate, plan.slot_length),
      d_layout(d_transmitter.prepare(plan.waveform)),
      d_schedule(plan)
{
    d_control.delay = plan.delay;
    use(plan.split);
}

void source_node::use(const split::sptr& words)
{
    require(words->book()->n() == d_layout.n,
            "slots for blocks of {} cannot carry blocks of {}",
            d_layout.n,
            words->book()->n());
    d_book = words->book();
    d_control.words = identify(*words, d_layout.waveform);
}

int source_node::room() const { return d_schedule.idles(d_slots) ? 0 : d_layout.blocks; }

burst_parts source_node::send(span<const int32_t> points)
{
    const size_t n = d_layout.n, blocks = points.size() / n;
    for (size_t block = 0; block < blocks; block++)
        d_book->modulate(&points[block * n], d_transmitter.word(block).data(), 1);
    return send_words((1 << blocks) - 1);
}

burst_parts source_node::send_words(uint8_t blocks)
{
    return send(blocks != 0 ? content::word : content::idle, blocks);
}

burst_parts source_node::send_end() { return send(content::end, 0); }

burst_parts source_node::send(content holds, uint8_t blocks)
{
    d_control.number = static_cast<uint16_t>(d_slots++);
    d_control.holds = holds;
    d_control.blocks = blocks;
    const int64_t start =
        std::max(bursts().free_from(), bursts().end() + slot_layout::guard);
    return d_transmitter.send(d_control,
                              { d_layout.waveform, { static_cast<double>(start) } });
}

} // namespace gr::ldpcl
