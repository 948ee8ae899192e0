// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/markov_relay.h"
#include <utility>

namespace gr::ldpcl {

void markov_relay::forward(received_slot& slot,
                           split_codec& codec,
                           span<std::optional<sender>> senders,
                           span<int32_t> decoded,
                           span<int32_t> relayed)
{
    const size_t n = codec.n(), batch = codec.is_batched() ? senders.size() : 1;
    d_word.resize(n);
    bool is_first = true, is_deferred = false;
    for (size_t first = 0; first < senders.size(); first += batch) {
        const std::optional<sender> who = senders[first];
        if (!who)
            continue;
        const bool is_sum = who == from_both_ends;
        word_decoder& decoder = is_sum ? codec.sum.value() : codec.whole;
        const span<int32_t> points = decoded.subspan(first * n, batch * n);
        const bool opens = std::exchange(is_first, false);
        if (const auto gain = opens ? slot.prospect(*who) : std::nullopt;
            gain && decoder.profits_from(*gain))
            slot.refine(from_relay);
        received_word word = slot.observe(*who, first, d_word);
        if (opens && decoder.is_marginal(word)) {
            is_deferred = decoder.is_likely(word) && slot.defer_refining(*who);
            if (!is_deferred && slot.refine(*who))
                word = slot.observe(*who, first, d_word);
        }
        bool converged = decoder.attempt(word, points);
        const auto refine_fully = [&] {
            const bool echo = slot.prospect(*who) && slot.refine(from_relay);
            return (std::exchange(is_deferred, false) && slot.refine(*who)) || echo;
        };
        if (!converged && decoder.has_hope(word) && refine_fully()) {
            word = slot.observe(*who, first, d_word);
            converged = decoder.attempt(word, points);
        }
        if (!decoder.conclude(converged, word, points)) {
            senders[first].reset();
            continue;
        }
        // That bares what else is there, for a PHY to learn.
        if (!codec.is_batched() && slot.is_studied())
            slot.cancel_point(*who, first, decoder.model(), points.data(), d_word);
        for (size_t block = first; block < first + batch; block++)
            codec.relayed_for(&decoded[block * n], &relayed[block * n]);
    }
}

} // namespace gr::ldpcl
