// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/successive_cancellation.h"
#include <algorithm>
#include <utility>

namespace gr::ldpcl {

successive_canceller::successive_canceller(const destination_settings& given)
    : d_settings(given), d_word(given.n), d_points(given.n), d_resolutions(given.n)
{
    constexpr size_t chain = 8; // slots: without patience, few can wait to be tried
    d_to_try.reserve(given.patience.value_or(0) + chain);
}

//! Calls \p step for the blocks that are \p wanted: one by one, or in batches. Returns
//! whether any step succeeded.
template <typename Wanted, typename Step>
bool successive_canceller::each_run(held_slot& slot, Wanted wanted, Step step)
{
    bool any = false;
    for (size_t first = 0, end = 1; first < slot.blocks.size(); first = end++) {
        if (!wanted(slot.blocks[first], first))
            continue;
        while (slot.codec->is_batched() && end < slot.blocks.size() &&
               wanted(slot.blocks[end], end))
            end++;
        any |= step(slot.blocks[first], run{ first, end - first });
    }
    return any;
}

span<int32_t> successive_canceller::part(std::vector<int32_t>& points, run some) const
{
    return span(points).subspan(some.first * d_settings.n, some.count * d_settings.n);
}

//! The end's word in a block; empty if that slot was not heard.
const std::optional<received_word>& successive_canceller::observe(held_slot& slot,
                                                                  size_t block) const
{
    held_block& one = slot.blocks[block];
    if (slot.signal != nullptr && one.label.sent && !one.decoded &&
        std::exchange(one.word_is_stale, false))
        one.word = slot.signal->observe(
            slot.end,
            block,
            slot.words.empty()
                ? span<float>()
                : span(slot.words).subspan(block * d_settings.n, d_settings.n));
    return one.word;
}

//! Whether the slot D later may hold the relay's word for a block.
bool successive_canceller::holds_relay(const held_slot& slot, size_t block) const
{
    return slot.later != nullptr && slot.blocks[block].label.relayed &&
           slot.later->signal->holds(from_relay, block);
}

//! The best that the samples tell of a whole word: maximal-ratio combining of its copies.
received_word successive_canceller::combined(held_slot& slot, size_t block)
{
    const std::optional<received_word>& direct = observe(slot, block);
    const bool helps = !slot.codec->vestigial && holds_relay(slot, block);
    const received_word other =
        helps ? slot.later->signal->observe(from_relay, block, d_word)
              : received_word{ direct.value().samples, 0 };
    const received_word one = direct.value_or(received_word{ other.samples, 0 });
    const float first = one.gain / one.variance, second = other.gain / other.variance,
                snr = first * one.gain + second * other.gain + 1e-20f;
    float* const sum =
        slot.sums.empty() ? d_word.data() : &slot.sums[block * d_settings.n];
    for (size_t i = 0; i < d_word.size(); i++)
        sum[i] = (first * one.samples[i] + second * other.samples[i]) / snr;
    return { sum, 1, 1 / snr };
}

//! Only at a better SNR than before. A word that may be alone is tried both ways.
bool successive_canceller::tries(word_decoder& decoder,
                                 float& best_snr,
                                 received_word word,
                                 span<int32_t> points,
                                 const int32_t* resolution)
{
    constexpr float better = 1.02f; // under 0.1 dB hardly ever changes the result
    const auto decodes = [&] {
        if (!decoder.has_hope(word) || word.snr() < better * best_snr)
            return false;
        best_snr = word.snr();
        return decoder.decode(word, points, resolution);
    };
    if (decodes())
        return true;
    word.variance = word.variance_if_alone.value_or(word.variance);
    return word.variance_if_alone && decodes();
}

//! Also cancels the end's words, where that may uncover the relay's.
void successive_canceller::mark_decoded(held_slot& slot, run some, bool direct)
{
    for (size_t block = some.first; block < some.first + some.count; block++) {
        slot.blocks[block].direct = direct;
        if (std::exchange(slot.blocks[block].decoded, true) || slot.signal == nullptr ||
            slot.codec->is_batched())
            continue;
        slot.signal->cancel_point(slot.end,
                                  block,
                                  slot.codec->whole.model(),
                                  part(slot.points, { block, 1 }).data(),
                                  d_word);
        if (slot.earlier != nullptr && block < slot.earlier->blocks.size())
            slot.earlier->blocks[block].relay_is_stale = true;
    }
}

bool successive_canceller::decode_directly(held_slot& slot)
{
    if (slot.signal == nullptr || slot.codec->is_batched())
        return false;
    word_decoder& decoder = codec_of(slot).whole;
    const auto is_open = [](const held_block& block, size_t = 0) {
        return block.label.sent && !block.decoded;
    };
    const auto refine = [&](sender who) {
        if (!slot.signal->refine(who))
            return;
        // The variance may hardly show it, as distortion is not the same in all blocks.
        for (held_block& block : slot.blocks) {
            block.word_is_stale = true;
            block.tried[held_block::directly] = 0;
        }
    };
    const auto decode = [&](held_block& block, run one) {
        const bool decoded = tries(decoder,
                                   block.tried[held_block::directly],
                                   observe(slot, one.first).value(),
                                   part(slot.points, one));
        if (decoded)
            mark_decoded(slot, one, true);
        return decoded;
    };

    const auto first = std::find_if(slot.blocks.begin(), slot.blocks.end(), is_open);
    if (first != slot.blocks.end() && !first->word &&
        decoder.is_marginal(observe(slot, first - slot.blocks.begin()).value()))
        refine(slot.end);
    bool any = each_run(slot, is_open, decode);
    const auto has_failed = [&](const held_block& block) {
        return is_open(block) && block.tried[held_block::directly] > 0;
    };
    if (std::any_of(slot.blocks.begin(), slot.blocks.end(), has_failed) &&
        slot.signal->prospect(slot.end)) {
        refine(from_relay);
        any |= each_run(slot, is_open, decode);
    }
    if (!any)
        return false;

    // The blocks that did decode bare the relay's phase noise for the others.
    bool bare = std::any_of(slot.blocks.begin(), slot.blocks.end(), is_open);
    for (size_t block = 0; bare && block < slot.blocks.size(); block++)
        bare = !slot.signal->holds(from_relay, block);
    if (bare) {
        refine(from_relay);
        refine(slot.end);
        each_run(slot, is_open, decode);
    }
    return true;
}

bool successive_canceller::combine_copies(held_slot& slot)
{
    return each_run(
        slot,
        [&](const held_block& block, size_t index) {
            return !block.decoded && !block.resolved && holds_relay(slot, index);
        },
        [&](held_block& block, run one) {
            const received_word sum = combined(slot, one.first);
            float& best = block.tried[held_block::by_copies];
            if (d_settings.keeps_looks) {
                block.sum = sum;
                best = *std::max_element(block.tried.begin(), block.tried.end());
            }
            const bool decoded =
                tries(codec_of(slot).whole, best, sum, part(slot.points, one));
            if (decoded)
                mark_decoded(slot, one, false);
            return decoded;
        });
}

//! Decodes the relay's words for a slot.
bool successive_canceller::resolve(held_slot& slot)
{
    split_codec& codec = codec_of(slot);
    return each_run(
        slot,
        [&](const held_block& block, size_t index) {
            return block.relay_is_stale && !block.resolved &&
                   (!block.decoded || d_settings.prefers_margin) &&
                   holds_relay(slot, index);
        },
        [&](held_block& block, run some) {
            block.relay_is_stale = false;
            const received_word word =
                slot.later->signal->observe(from_relay, some.first, d_word);
            if (block.decoded && block.word &&
                codec.resolution.margin_db(word) <= codec.whole.margin_db(*block.word))
                return false;
            const bool resolved = tries(codec.resolution,
                                        block.tried[held_block::resolving],
                                        word,
                                        part(slot.relayed, some));
            for (held_block& one : span(slot.blocks).subspan(some.first, some.count))
                one.resolved = resolved;
            block.resolution_is_guessed =
                !resolved && !block.decoded && d_settings.guesses_with_relay &&
                (!block.word ||
                 codec.resolution.margin_db(word) > codec.whole.margin_db(*block.word));
            if (block.resolution_is_guessed)
                codec.resolution.guess(word, part(slot.relayed, some));
            return resolved;
        });
}

//! Of the relay's distortion. A vestigial word is decoded when its slot has gone, so its
//! margin must decide now.
bool successive_canceller::is_worth_refining(const held_slot& slot) const
{
    if (slot.signal->is_studied())
        return true;
    const bool is_open =
        std::any_of(slot.blocks.begin(), slot.blocks.end(), [](const held_block& block) {
            return block.label.sent && !block.decoded;
        });
    const auto gain = is_open ? slot.signal->prospect(slot.end) : std::nullopt;
    if (!gain)
        return is_open;
    const split_codec& codec = codec_of(slot);
    return codec.whole.profits_from(*gain) ||
           (codec.vestigial && codec.vestigial->profits_from(*gain));
}

//! Cancels the relay's words for a slot: as decoded, or from the points that went into
//! them.
bool successive_canceller::cancel_relay(held_slot& slot)
{
    held_slot& later = *slot.later;
    split_codec& codec = codec_of(slot);
    if (codec.is_batched() && !codec.vestigial) // nothing under them is wanted
        return false;
    bool any = false;
    for (size_t index = 0; index < slot.blocks.size(); index++) {
        held_block& block = slot.blocks[index];
        const block_label& label = block.label;
        const bool known =
            label.relayed ? block.resolved || block.decoded : label.own != nullptr;
        if (!known || std::exchange(block.cancelled, true))
            continue;
        int32_t* const relayed = part(slot.relayed, { index, 1 }).data();
        if (!block.resolved) {
            const int32_t* point =
                label.relayed ? part(slot.points, { index, 1 }).data() : label.own;
            if (label.relayed && label.own != nullptr) {
                add_points(point, 1, label.own, relayed, d_settings.n);
                point = relayed;
            }
            codec.relayed_for(point, relayed);
        }
        any |= later.signal->cancel_point(
            from_relay, index, codec.resolution.model(), relayed, d_word);
    }
    if ((!std::exchange(later.is_refined, true) || any) && is_worth_refining(later))
        later.signal->refine(from_relay);
    for (held_block& block : later.blocks)
        block.word_is_stale |= any;
    return any;
}

//! Decodes the vestigial words of the blocks that are resolved.
bool successive_canceller::complete(held_slot& slot)
{
    split_codec& codec = codec_of(slot);
    return each_run(
        slot,
        [&](const held_block& block, size_t /*index*/) {
            return block.resolved && (block.label.sent || !codec.vestigial) &&
                   (!block.decoded || (block.direct && d_settings.prefers_margin));
        },
        [&](held_block& block, run some) {
            const span<int32_t> points = part(slot.points, some);
            span<int32_t> resolutions = part(slot.relayed, some);
            if (block.label.own != nullptr) {
                d_resolutions.resize(points.size());
                for (size_t i = 0; i < some.count; i++)
                    codec.extract(&resolutions[i * d_settings.n],
                                  slot.blocks[some.first + i].label.own,
                                  &d_resolutions[i * d_settings.n]);
                resolutions = d_resolutions;
            }
            if (codec.vestigial) {
                d_points.resize(points.size());
                if (!tries(*codec.vestigial,
                           block.tried[held_block::completing],
                           observe(slot, some.first).value(),
                           d_points,
                           resolutions.data()))
                    return false;
                add_points(
                    resolutions.data(), 1, d_points.data(), points.data(), points.size());
            } else {
                std::copy_n(resolutions.data(), points.size(), points.data());
            }
            mark_decoded(slot, some, false);
            return true;
        });
}

void successive_canceller::guess(held_slot& slot, size_t index)
{
    d_place = {};
    held_block& block = slot.blocks[index];
    split_codec& codec = codec_of(slot);
    const span<int32_t> point = part(slot.points, { index, 1 }),
                        resolution = part(slot.relayed, { index, 1 });
    const std::optional<received_word>& word = observe(slot, index);
    const bool relayed =
        d_settings.guesses_with_relay && (block.resolved || block.resolution_is_guessed);
    block.guessed = relayed || word;
    if (relayed && word && codec.vestigial) {
        codec.vestigial->guess(*word, point, resolution.data());
        add_points(resolution.data(), 1, point.data(), point.data(), point.size());
    } else if (relayed) {
        std::copy_n(resolution.data(), point.size(), point.data());
    } else if (word) {
        codec.whole.guess(combined(slot, index), point);
    }
}

//! Returns whether it learnt anything.
bool successive_canceller::improve(held_slot& slot)
{
    if (slot.blocks.empty())
        return false;
    bool progress = decode_directly(slot);
    if (slot.later != nullptr) {
        progress |= d_settings.combines_copies && !slot.codec->vestigial
                        ? combine_copies(slot)
                        : resolve(slot);
        if (d_settings.keeps_looks && !slot.codec->vestigial)
            progress |= combine_copies(slot);
        progress |= cancel_relay(slot);
    }
    return complete(slot) || progress;
}

void successive_canceller::settle(held_slot* slot, const work_place& place)
{
    d_place = place;
    d_to_try = { slot };
    while (!d_to_try.empty()) {
        held_slot* const next = d_to_try.back();
        d_to_try.pop_back();
        if (next != nullptr && improve(*next))
            d_to_try.insert(d_to_try.end(), { next->later, next->earlier });
    }
}

} // namespace gr::ldpcl
