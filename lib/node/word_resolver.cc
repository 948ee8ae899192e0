// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/word_resolver.h"

namespace gr::ldpcl {

word_resolver::word_resolver(const radio_plan& plan)
    : d_n(plan.book->n()),
      d_delay(plan.delay),
      d_waiting(plan.delay + 2),
      d_word(d_n),
      d_point(d_n)
{
    const held_block block{ d_word, d_point };
    d_relayed.assign(slot_layout(2, plan.book->n()).blocks, block);
    d_store.assign(d_waiting.capacity() + 1, { 0, nullptr, d_relayed });
}

void word_resolver::describe(radio_status& status) const
{
    status.blocks = d_decoded;
    status.failed_blocks = d_failed;
    status.direct_blocks = d_direct;
}

std::optional<decoded_block> word_resolver::next()
{
    while (d_leaving != nullptr && d_next_block < d_leaving->blocks.size()) {
        const held_block& block = d_leaving->blocks[d_next_block++];
        if (!block.sent)
            continue;
        (block.decoded ? d_decoded : d_failed)++;
        d_direct += block.direct ? 1 : 0;
        d_losses.add(block.decoded ? 0 : 1);
        if (block.decoded)
            return decoded_block{ d_leaving->words.get(),
                                  block.point,
                                  d_leaving->number,
                                  static_cast<int>(d_next_block) - 1 };
    }
    d_leaving = nullptr;
    return std::nullopt;
}

bool word_resolver::give_up()
{
    if (d_waiting.empty())
        return false;
    d_leaving = d_waiting.front();
    d_next_block = 0;
    d_waiting.pop_front();
    return true;
}

bool word_resolver::give_up_before(uint16_t number)
{
    if (d_waiting.empty())
        return false;
    const uint16_t age = number - d_waiting.front()->number,
                   newest = number - d_waiting.back()->number;
    const bool restarted = newest == 0 || newest > age;
    return (age > d_delay || restarted || d_waiting.full()) && give_up();
}

void word_resolver::open(held_slot& slot,
                         uint16_t number,
                         std::shared_ptr<word_kit> words)
{
    slot.number = number;
    slot.words = std::move(words);
    for (held_block& block : slot.blocks)
        block.sent = block.heard = block.decoded = block.direct = false;
}

//! The slot that the relay's words in slot \p number resolve, if they resolve any.
word_resolver::held_slot* word_resolver::due_slot(const slot_listener& listener,
                                                  uint16_t number)
{
    const control* const relay = listener.slot().heard(from_relay);
    if (relay == nullptr || relay->holds != content::word || relay->number != number)
        return nullptr;
    const uint16_t due = number - d_delay;
    if (d_waiting.empty() || d_waiting.front()->number != due) {
        open(d_store.back(), due, listener.words(from_relay));
        d_waiting.push_front(&d_store.back());
    }
    held_slot& slot = *d_waiting.front();
    if (slot.words != listener.words(from_relay))
        return nullptr;
    for (size_t block = 0; block < slot.blocks.size(); block++)
        slot.blocks[block].sent |= relay->has(static_cast<int>(block)) &&
                                   d_mixture.has_other(static_cast<int>(block));
    return &slot;
}

//! The relay's word, from the points that went into it.
void word_resolver::infer(word_kit& words, int block, const held_block* earlier)
{
    std::vector<int32_t>& point = d_relayed[block].point;
    if (earlier != nullptr)
        point = earlier->point;
    else
        std::fill(point.begin(), point.end(), 0);
    if (d_mixture.has_own(block))
        add_points(
            point.data(), 1, &d_mixture.own_points[block * d_n], point.data(), d_n);
    words.resolver.resolve(point.data(), point.data());
}

// A lattice's upper bits can be wrong though its codes converge. So where there is a
// choice, the word comes from whichever decoding has the wider margin.
void word_resolver::uncover_relay(slot_listener& listener, const held_slot* due)
{
    slot_receiver& slot = listener.slot();
    const control* const relay = slot.heard(from_relay);
    if (relay == nullptr || relay->is_probe())
        return;
    word_kit& words = *listener.words(from_relay);
    for (int b = 0; b < listener.layout().blocks; b++) {
        const bool has_other = d_mixture.has_other(b);
        if (!relay->has(b) || slot.knows(from_relay, b) ||
            (!has_other && !d_mixture.has_own(b)))
            continue;
        held_block& word = d_relayed[b];
        const held_block* const earlier =
            has_other && due != nullptr && due->blocks[b].decoded ? &due->blocks[b]
                                                                  : nullptr;
        const float variance = slot.equalise(from_relay, b, d_word);
        if (has_other &&
            (earlier == nullptr || words.resolution.margin_db(variance) >
                                       words.whole.margin_db(earlier->variance)))
            word.decoded = words.resolution.decode(d_word, variance, word.point);
        if (!word.decoded && has_other && earlier == nullptr)
            continue;
        if (!word.decoded)
            infer(words, b, earlier);
        words.resolution.modulate(word.point, d_word);
        slot.know(from_relay, b, d_word);
    }
    if (slot.knows_any(from_relay) || slot.knows_all(from_relay))
        slot.cancel(from_relay);
}

void word_resolver::decode_directly(slot_listener& listener,
                                    const control& what,
                                    held_slot& held)
{
    slot_receiver& slot = listener.slot();
    for (int b = 0; b < listener.layout().blocks; b++) {
        if (!what.has(b) || slot.knows(what.who, b))
            continue;
        held_block& block = held.blocks[b];
        block.sent = block.heard = true;
        block.variance = slot.equalise(what.who, b, block.word);
        block.decoded = block.direct =
            held.words->whole.decode(block.word, block.variance, block.point);
        if (block.decoded) {
            held.words->whole.modulate(block.point, d_word);
            slot.know(what.who, b, d_word);
        }
    }
}

void word_resolver::hear_end(slot_listener& listener, const control& what)
{
    slot_receiver& slot = listener.slot();
    held_slot& held = d_store[d_stored++ % d_waiting.capacity()];
    open(held, what.number, listener.words(what.who));
    d_waiting.push_back(&held);
    if (held.words->whole.is_marginal(slot.variance(what.who, 0)))
        slot.cancel(what.who);
    decode_directly(listener, what, held);
    // The blocks that did decode bare the relay's phase noise for the others.
    if (slot.knows_any(what.who) && !slot.knows_all(what.who) &&
        slot.knows_all(from_relay)) {
        slot.cancel(from_relay);
        slot.cancel(what.who);
        decode_directly(listener, what, held);
    }
}

void word_resolver::resolve(held_slot& due)
{
    word_kit& words = *due.words;
    for (size_t b = 0; b < due.blocks.size(); b++) {
        held_block& block = due.blocks[b];
        std::vector<int32_t>& resolution = d_relayed[b].point;
        if (!d_relayed[b].decoded)
            continue;
        if (d_mixture.has_own(static_cast<int>(b))) {
            if (!words.splitter)
                words.splitter.emplace(words.split);
            words.splitter->extract(
                resolution.data(), &d_mixture.own_points[b * d_n], resolution.data());
        }
        if (!words.vestigial) {
            block.point = resolution;
        } else if (block.heard &&
                   words.vestigial->decode(
                       block.word, block.variance, d_point, resolution.data())) {
            add_points(resolution.data(), 1, d_point.data(), block.point.data(), d_n);
        } else {
            continue;
        }
        block.decoded = true;
        block.direct = false;
    }
}

void word_resolver::take(slot_listener& listener, sender end, const word_mixture& mixture)
{
    d_mixture = mixture;
    slot_receiver& slot = listener.slot();
    const control *const heard = slot.heard(end), *const relay = slot.heard(from_relay);
    const uint16_t number = (heard != nullptr ? heard : relay)->number;
    held_slot* const due = due_slot(listener, number);
    for (held_block& word : d_relayed)
        word.decoded = false;

    uncover_relay(listener, due);
    if (heard != nullptr && heard->blocks != 0) {
        hear_end(listener, *heard);
        if (slot.knows_any(end) && !slot.knows_all(from_relay))
            uncover_relay(listener, due);
    }
    if (due != nullptr)
        resolve(*due);
    if (!d_waiting.empty() &&
        d_waiting.front()->number == static_cast<uint16_t>(number - d_delay))
        give_up();
}

} // namespace gr::ldpcl
