// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/source_node.h"

#include "base/require.h"
#include "node/codec_table.h"

#include <numeric>

namespace gr::ldpcl {
namespace {

// One slot in so many is idle. The relay then has no word D slots later, so a destination
// that subtracts the relay's words unheard can start again there. With no factor in
// common with D, each of the D chains gets its turn: within 0.94 s at the defaults.
uint64_t rest_period(int delay)
{
    constexpr int least = 33; // which costs 3% of the rate
    int period = least;
    while (std::gcd(period, delay) > 1)
        period++;
    return period;
}

} // namespace

source_node::source_node(const radio_plan& plan)
    : d_transmitter(plan.book->n(), plan.sample_rate, plan.slot_length),
      d_layout(d_transmitter.prepare(plan.waveform)),
      d_rest_period(rest_period(plan.delay))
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

// The relay must lock, and hear itself, before its first word.
bool source_node::has_opened() const
{
    // Slots besides D: a search, the probes, and settling.
    constexpr unsigned opening = 24;
    return d_slots >= d_control.delay + opening;
}

int source_node::room() const
{
    const bool rests = d_layout.waveform > 1 && d_slots % d_rest_period == 0;
    return has_opened() && !rests ? d_layout.blocks : 0;
}

burst_parts source_node::send(span<const int32_t> points)
{
    const size_t n = d_layout.n, blocks = points.size() / n;
    for (size_t block = 0; block < blocks; block++)
        d_book->modulate(&points[block * n], d_transmitter.word(block).data(), 1);
    return send(blocks > 0 ? content::word : content::idle, blocks);
}

burst_parts source_node::send_end() { return send(content::end, 0); }

burst_parts source_node::send(content holds, size_t blocks)
{
    d_control.number = static_cast<uint16_t>(d_slots++);
    d_control.holds = holds;
    d_control.blocks = (1 << blocks) - 1;
    const int64_t start =
        std::max(bursts().free_from(), bursts().end() + slot_layout::guard);
    return d_transmitter.send(d_control,
                              { d_layout.waveform, { static_cast<double>(start) } });
}

} // namespace gr::ldpcl
