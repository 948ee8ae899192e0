// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/markov_destination.h"
#include <algorithm>

namespace gr::ldpcl {

namespace {

//! A take() may add two to those that wait: its own, and one that only the relay tells
//! of.
size_t most_slots(const markov_destination::settings& given, size_t lanes)
{
    return given.patience.value_or(given.delay) + 1 + 2 * lanes;
}

} // namespace

markov_destination::markov_destination(const settings& given, size_t lanes)
    : d_settings(given),
      d_lanes(lanes, lane_state(given)),
      d_guesser(given),
      d_store(most_slots(given, lanes)),
      d_waiting(d_store.size()),
      d_released(d_store.size())
{
    for (held_slot& slot : d_store)
        open(slot, 0, nullptr, given.blocks);
    for (lane_state& one : d_lanes)
        open(one.stray, 0, nullptr, given.blocks);
    clear();
}

void markov_destination::clear()
{
    d_waiting.clear();
    d_released.clear();
    d_next_block = 0;
    d_free.clear();
    for (held_slot& slot : d_store)
        d_free.push_back(&slot);
}

void markov_destination::open(held_slot& slot,
                              uint16_t number,
                              const std::shared_ptr<split_codec>& codec,
                              size_t blocks) const
{
    slot.number = number;
    slot.codec = codec;
    slot.signal = nullptr;
    slot.earlier = slot.later = nullptr;
    slot.is_refined = false;
    slot.blocks.assign(blocks, {});
    const size_t size = std::max(blocks * d_settings.n, slot.points.size());
    slot.points.resize(size);
    slot.relayed.resize(size);
    slot.words.resize(d_settings.patience ? 0 : size);
    slot.sums.resize(d_settings.keeps_looks ? size : 0);
}

held_slot& markov_destination::allocate()
{
    held_slot& slot = *d_free.at(d_free.size() - 1);
    d_free.pop_back();
    return slot;
}

held_slot* markov_destination::find(uint16_t number) const
{
    if (d_waiting.empty())
        return nullptr;
    const uint16_t oldest = d_waiting.front()->number, place = number - oldest;
    const auto found = std::partition_point(
        d_waiting.begin(), d_waiting.end(), [=](const held_slot* slot) {
            return static_cast<uint16_t>(slot->number - oldest) < place;
        });
    return found != d_waiting.end() && (*found)->number == number ? *found : nullptr;
}

//! The slot for which the relay's words in this one stand. Its end need not have been
//! heard.
held_slot& markov_destination::resolved_by(const slot_label& label, lane_state& own)
{
    const uint16_t number = label.number - d_settings.delay;
    const bool resolves =
        label.in_step && std::any_of(label.blocks.begin(),
                                     label.blocks.end(),
                                     [](const block_label& one) { return one.relayed; });
    held_slot* due = resolves ? find(number) : nullptr;
    own.due_is_new = resolves && due == nullptr;
    if (own.due_is_new)
        due = &allocate();
    // With hybrid ARQ, the relay may send the blocks that the end's have completed.
    if (own.due_is_new ||
        (due != nullptr && d_settings.keeps_looks && due->codec != label.relays_codec))
        open(*due, number, label.relays_codec, label.blocks.size());
    if (due != nullptr && due->codec == label.relays_codec &&
        due->blocks.size() == label.blocks.size())
        return *due;
    open(own.stray, number, label.relays_codec, label.blocks.size());
    return own.stray;
}

void markov_destination::take(const slot_label& label, received_slot& slot)
{
    begin(0, label, slot);
    decode({});
    end(0);
}

void markov_destination::begin(size_t lane, const slot_label& label, received_slot& slot)
{
    lane_state& own = d_lanes[lane];
    if (d_open++ == 0)
        release_older(label.number, patience());
    own.due_is_new = false;
    held_slot* const due = own.due =
        label.relays_codec ? &resolved_by(label, own) : nullptr;
    held_slot& now = allocate();
    own.now = &now;
    open(now, label.number, label.codec, label.codec ? label.blocks.size() : 0);
    now.end = label.end;
    now.signal = &slot;
    for (size_t block = 0; block < now.blocks.size(); block++)
        now.blocks[block].label.sent = label.blocks[block].sent;
    if (due != nullptr) {
        now.earlier = due;
        due->later = &now;
        for (size_t block = 0; block < due->blocks.size(); block++) {
            block_label& earlier = due->blocks[block].label;
            earlier = { earlier.sent,
                        label.blocks[block].relayed,
                        label.blocks[block].own };
        }
    }
}

void markov_destination::decode(const work_place& place)
{
    lane_state& own = d_lanes[place.lane];
    own.canceller.settle(own.due, place);
    own.canceller.settle(own.now, place);
}

void markov_destination::end(size_t lane)
{
    lane_state& own = d_lanes[lane];
    held_slot &now = *own.now, *const due = own.due;
    const uint16_t number = now.number;
    d_open--;
    release_older(number, patience());
    if (own.due_is_new)
        d_waiting.push_front(due);
    d_waiting.push_back(&now);
    if (!d_settings.patience || due == &own.stray) {
        now.earlier = nullptr;
        (due != nullptr ? due : &now)->later = nullptr;
    }
    if (!d_settings.patience) {
        now.signal = nullptr;
        if (now.blocks.empty()) {
            d_free.push_back(&now);
            d_waiting.pop_back();
        }
    }
    const auto is_done = [&](const held_slot& oldest) {
        const uint16_t age = number - oldest.number;
        return age >= patience() ||
               (age >= d_settings.delay &&
                std::all_of(oldest.blocks.begin(),
                            oldest.blocks.end(),
                            [](const held_block& block) { return block.decoded; }));
    };
    while (!d_waiting.empty() && is_done(*d_waiting.front()))
        release_oldest();
}

void markov_destination::revisit(uint16_t number)
{
    const held_slot* const slot = find(number);
    if (slot == nullptr || slot->earlier == nullptr)
        return;
    for (held_block& block : slot->earlier->blocks)
        block.relay_is_stale = true;
    d_lanes.front().canceller.settle(slot->earlier, {});
}

void markov_destination::release_oldest()
{
    held_slot& slot = *d_waiting.front();
    for (size_t block = 0; d_settings.guesses && block < slot.blocks.size(); block++)
        if (!slot.blocks[block].decoded)
            d_guesser.guess(slot, block);
    if (slot.later != nullptr)
        slot.later->earlier = nullptr;
    d_released.push_back(&slot);
    d_waiting.pop_front();
}

// All go if the numbers have started again.
void markov_destination::release_older(uint16_t number, int age)
{
    while (!d_waiting.empty()) {
        const uint16_t oldest = number - d_waiting.front()->number,
                       newest = number - d_waiting.back()->number;
        if (oldest <= age && newest > 0 && newest <= oldest)
            return;
        release_oldest();
    }
}

void markov_destination::release_before(uint16_t number)
{
    release_older(number, d_settings.delay);
}

void markov_destination::release_all()
{
    while (!d_waiting.empty())
        release_oldest();
}

received_block markov_destination::result_of(const held_slot& slot, size_t index) const
{
    const held_block& block = slot.blocks[index];
    const size_t n = d_settings.n;
    return { slot.codec.get(),
             slot.number,
             index,
             block.decoded,
             block.direct,
             span(slot.points).subspan(index * n, n),
             span(slot.relayed).subspan(index * n, n),
             block.guessed,
             block.is_taken,
             block.resolved,
             block.sum ? block.sum : block.word };
}

std::optional<received_block> markov_destination::next()
{
    for (; !d_released.empty(); d_released.pop_front(), d_next_block = 0) {
        held_slot& slot = *d_released.front();
        while (d_next_block < slot.blocks.size()) {
            const size_t index = d_next_block++;
            if (const block_label& label = slot.blocks[index].label;
                label.sent || label.relayed)
                return result_of(slot, index);
        }
        d_free.push_back(&slot);
    }
    return std::nullopt;
}

} // namespace gr::ldpcl
