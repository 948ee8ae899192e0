// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/radio_node.h"
#include "node/fault_advice.h"
#include <utility>

namespace gr::ldpcl {

namespace {

static_assert(work_place::phases == slot_listener::learning_lag);

//! The transmitter's two lanes and the receiver's must not reach a slot's own echo.
size_t lanes_for(const slot_workers& pool, int delay)
{
    return std::min<size_t>(pool.lanes(), delay - 1);
}

} // namespace

radio_node::radio_node(const radio_plan& plan, const workload& load)
    : d_pool(load.threads),
      d_table(plan, d_pool.workers(), load.words),
      d_transmitter(plan.book->n(),
                    plan.sample_rate,
                    longest_slot(plan.waveform, plan.book->n()),
                    lanes_for(d_pool, plan.delay) > 1 ? &d_pool : nullptr),
      d_turns(load.overlaps ? lanes_for(d_pool, plan.delay) : 1),
      d_jobs(d_pool,
             lanes(),
             [this](size_t lane, size_t worker) {
                 d_turns[lane].place.worker = worker;
                 decode(d_turns[lane]);
             }),
      d_outputs(2)
{
}

audience radio_node::known(audience whom)
{
    whom.accepts = [this, also = std::move(whom.accepts)](const control& what,
                                                          int waveform) {
        return follows(what, waveform) && (!also || also(what, waveform));
    };
    return whom;
}

bool radio_node::drain()
{
    return d_draining = d_transmitter.bursts().is_open() || holds_blocks();
}

//! Begins as many slots as it can. Returns false if it is the samples that stop it.
bool radio_node::read_on()
{
    while (!d_jobs.full() && !is_finished()) {
        const uint16_t expected = d_last_number + 1;
        if (!d_has_read) {
            if (d_slots->is_steady()
                    ? !d_jobs.empty() && !can_read_ahead(expected, d_jobs.size())
                    : !d_jobs.empty() || !d_outputs.empty())
                return true;
            if (!(d_has_read = d_slots->next()))
                return false;
        }
        if (!d_jobs.empty() && !(d_slots->number() == expected && can_begin_ahead()))
            return true;
        begin_turn();
    }
    return true;
}

void radio_node::begin_turn()
{
    const std::optional<uint16_t> number = d_slots->number();
    slot_turn& turn = d_turns[d_jobs.next()];
    turn = { { d_jobs.next(), 0, d_begun++ % work_place::phases },
             d_last_number = number.value_or(0),
             number && d_slots->locked(),
             d_slots->timing_after(1) };
    d_has_read = false;
    if (turn.is_numbered)
        begin(turn);
    d_jobs.push(turn.heard != nullptr);
}

void radio_node::end_turn()
{
    const slot_turn& turn = d_turns[d_jobs.pop()];
    if (turn.listener != nullptr)
        turn.listener->take_back();
    if (is_finished()) // by an earlier slot, which a lone thread would have stopped at
        return;
    if (turn.listener == &d_slots->listener())
        d_answered = turn.heard;
    pass_time(&turn);
    const size_t unfinished = d_transmitter.unfinished();
    const burst_parts parts =
        turn.is_numbered ? answer(turn) : d_transmitter.bursts().close();
    d_outputs.push_back({ parts, d_transmitter.unfinished() > unfinished });
}

burst_parts radio_node::next_output()
{
    const output oldest = d_outputs.front();
    d_outputs.pop_front();
    if (oldest.is_unfinished)
        d_transmitter.finish();
    return oldest.parts;
}

std::optional<burst_parts> radio_node::step()
{
    d_answered = nullptr;
    if (!read_on() && d_expects_samples && d_slots->is_steady())
        return std::nullopt;
    if (!d_jobs.empty()) {
        end_turn();
        // A slot's samples are built while the next slot is answered.
        if (d_outputs.empty() || (d_outputs.front().is_unfinished && !d_outputs.full()))
            return burst_parts{};
    }
    if (!d_outputs.empty())
        return next_output();

    const bool ends = std::exchange(d_draining, false) || is_finished();
    if (!is_finished())
        pass_time(nullptr);
    if (ends || !d_slots->locked())
        flush();
    burst_maker& bursts = d_transmitter.bursts();
    return ends && bursts.is_open() ? std::optional(bursts.close()) : std::nullopt;
}

radio_status radio_node::status(double sample_rate) const
{
    radio_status all;
    d_slots->describe(sample_rate, all);
    all.mismatch = mismatch();
    if (const auto found = d_slots->stranger(); found && d_table.mismatch().empty())
        advise_of_search(*found, sample_rate, all);
    describe(sample_rate, all);
    return all;
}

} // namespace gr::ldpcl
