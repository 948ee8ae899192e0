// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/source_block.h"

namespace gr::ldpcl {

source_block::source_block(const radio_plan& plan)
    : blockwise(plan.book->n(), burst_maker::most_samples(plan.slot_length)),
      d_plan(plan),
      d_node(plan),
      d_closing(source_schedule(plan).closing),
      d_tail(d_closing)
{
    constexpr long buffered = 32; // slots, which outlast a host's usual stall
    set_min_output_buffer(0, buffered * plan.slot_length);
    widen_inputs(2 * plan.slot_blocks);
}

void source_block::start_at(double seconds)
{
    require(!running(), "the start time must be set before the flowgraph starts");
    d_start = radio_time{}.after(require_within("the start time", seconds, 0.0, 1e12));
}

void source_block::flush_with(int samples)
{
    require(!running(), "the flush must be set before the flowgraph starts");
    require_within("the samples of the flush", samples, 0, INT_MAX);
    d_tail = d_closing =
        source_schedule(d_plan).closing +
        (samples + d_plan.slot_length - int64_t{ 1 }) / d_plan.slot_length;
}

std::optional<double> source_block::sent_until() const
{
    const double end = d_end_time;
    return end > 0 ? std::optional(end) : std::nullopt;
}

radio_status source_block::counted() const
{
    radio_status all;
    all.slots = d_slots;
    all.blocks = d_blocks;
    all.ended = d_tail == 0;
    all.waveform = d_plan.waveform;
    d_reports.describe(all);
    return all;
}

void source_block::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    const size_t full = d_plan.slot_blocks * n(), waiting = unread_items(*this, 0);
    const bool ending = input_ends_within(full - 1);
    const bool goes_on = ending ? d_tail > 0 || waiting >= n()
                                : !d_node->has_opened() || (waiting < full && is_due(0));
    required[0] = goes_on ? 0 : static_cast<int>(ending ? n() : full);
}

void source_block::begin_stream()
{
    d_slots = d_blocks = 0;
    d_tail = d_closing;
    d_reports.clear();
    d_end_time = 0;
    d_clock.reset(); // a start time serves one run
    d_node.emplace(d_plan);
}

void source_block::resume()
{
    if (const auto start = std::exchange(d_start, std::nullopt))
        go_on_at(*start);
}

void source_block::go_on_at(radio_time time)
{
    burst_maker& bursts = d_node->bursts();
    // What is left of an open burst goes out first.
    const auto sent =
        static_cast<double>(bursts.end() + (bursts.is_open() ? burst_padding::tail : 0));
    d_clock = { time.after(-sent / d_plan.sample_rate), d_plan.sample_rate };
    bursts.interrupt();
}

blockwise::moved source_block::transfer(size_t items_in, size_t room)
{
    const bool ending = input_ends_within(items_in);
    if (items_in >= n()) // a rewound input goes on
        d_tail = d_closing;
    if (d_reports.take_shift() && d_clock)
        d_node->bursts().interrupt();
    moved done{ 0, 0 };
    while (done.produced + output_multiple() <= room && d_tail > 0) {
        const size_t waiting = (items_in - done.consumed) / n();
        if (d_node->has_opened() && waiting == 0 && ending) {
            send(d_node->send_end(), done);
            if (--d_tail == 0)
                send(d_node->bursts().close(), done);
            continue;
        }
        if (d_node->has_opened() && waiting < static_cast<size_t>(d_plan.slot_blocks) &&
            !ending && !is_due(done.produced))
            break;
        const size_t blocks = send_blocks(waiting, done);
        done.consumed += blocks * n();
        d_blocks += blocks;
    }
    d_slots = d_node->slots();
    if (d_clock)
        d_end_time = d_clock->time_of(d_node->bursts().end()).since({});
    return done;
}

void source_block::send(const burst_parts& parts, moved& done)
{
    done.produced += write_bursts(parts,
                                  d_clock ? &*d_clock : nullptr,
                                  *this,
                                  nitems_written(0) + done.produced,
                                  output<complex>() + done.produced);
}

} // namespace gr::ldpcl
