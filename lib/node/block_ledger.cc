// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/block_ledger.h"

#include <algorithm>
#include <bitset>

namespace gr::ldpcl {
namespace {

size_t count_of(unsigned blocks)
{
    return std::bitset<slot_layout::most_blocks>(blocks).count();
}

} // namespace

block_ledger::block_ledger(const radio_plan& plan)
    : d_plan(plan), d_schedule(plan), d_counter(plan)
{
}

void block_ledger::note(double start,
                        const control* source,
                        const control* relay,
                        int waveform)
{
    if (waveform != d_plan.waveform) {
        d_plan = radio_plan(
            d_plan.book, "whole", d_plan.delay, d_plan.sample_rate, 0, waveform);
        d_schedule = source_schedule(d_plan);
        d_counter = slot_counter(d_plan);
    }
    const control& leader = *(source != nullptr ? source : relay);
    const auto [slot, restarted] = d_counter.follow(leader.number, start);
    if (restarted || d_next_slot == 0) {
        close();
        // The end of a stream that began before it listened has no places.
        d_next_slot = leader.holds == content::end ? slot : 0;
    }
    while (d_next_slot <= slot)
        d_entries.push_back({ d_next_slot++ });

    const auto tell = [&](int64_t about, evidence teller, const control& what) {
        const auto age = static_cast<size_t>(d_next_slot - 1 - about);
        if (age >= d_entries.size() - d_closed)
            return;
        entry& one = d_entries[d_entries.size() - 1 - age];
        const bool has_words =
            what.holds == content::word || what.holds == content::silent;
        if (teller > one.told)
            one = { about, teller, has_words, has_words ? what.blocks : uint8_t{ 0 } };
        if (teller == evidence::source && has_words && rests(one)) // a radio_modulator's
            d_schedule.rest_period = 0;
    };
    if (source != nullptr)
        tell(slot, evidence::source, *source);
    if (relay != nullptr && relay->number == leader.number)
        tell(slot - d_plan.delay, evidence::relay, *relay);
}

// The relay leaves out what it could not decode, and a source what it did not have. The
// latter shows in the idle slot that follows.
unsigned block_ledger::oldest_blocks() const
{
    const entry& one = d_entries.front();
    const unsigned all = (1U << d_plan.slot_blocks) - 1;
    if (one.told == evidence::none)
        return d_flowing && !rests(one) ? all : 0;
    if (one.told == evidence::source || !one.has_words)
        return one.blocks;
    const auto next = std::find_if_not(d_entries.begin() + 1,
                                       d_entries.end(),
                                       [&](const entry& later) { return rests(later); });
    if (next == d_entries.end() || next->told == evidence::none || next->has_words)
        return all;
    unsigned first = 1;
    while (first < one.blocks)
        first = 2 * first + 1;
    return first;
}

//! Returns the oldest slot's blocks that were not given.
size_t block_ledger::pop()
{
    const size_t lost = count_of(oldest_blocks() >> std::exchange(d_next_index, 0));
    const entry& one = d_entries.front();
    if (one.slot < d_schedule.opening)
        d_flowing = true;
    else if (one.told != evidence::none && !rests(one))
        d_flowing = one.has_words;
    d_entries.pop_front();
    d_closed -= d_closed > 0 ? 1 : 0;
    return lost;
}

std::optional<size_t> block_ledger::lost_before(uint16_t number, size_t index)
{
    // A slot waits no longer than D, so an older one of that number is another.
    const auto found =
        std::find_if(d_entries.rbegin(), d_entries.rend(), [&](const entry& one) {
            return static_cast<uint16_t>(one.slot) == number;
        });
    if (found == d_entries.rend() || !found->has_words ||
        (found->told == evidence::source && (found->blocks >> index & 1) == 0))
        return std::nullopt;
    size_t lost = 0;
    for (auto older = d_entries.rend() - found; older > 1; older--)
        lost += pop();
    lost += count_of((oldest_blocks() & ((1U << index) - 1)) >> d_next_index);
    d_next_index = index + 1;
    return lost;
}

size_t block_ledger::expire()
{
    constexpr size_t later = 2; // slots that may tell of its end: the next, past a rest
    size_t lost = 0;
    while (d_closed > 0 || d_entries.size() > d_plan.delay + 1 + later)
        lost += pop();
    return lost;
}

} // namespace gr::ldpcl
