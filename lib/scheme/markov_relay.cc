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
    bool is_first = true;
    for (size_t first = 0; first < senders.size(); first += batch) {
        const std::optional<sender> who = senders[first];
        if (!who)
            continue;
        const bool is_sum = who == from_both_ends;
        word_decoder& decoder = is_sum ? codec.sum.value() : codec.whole;
        received_word word = slot.observe(*who, first, d_word);
        if (std::exchange(is_first, false) && decoder.is_marginal(word) &&
            slot.refine(*who))
            word = slot.observe(*who, first, d_word);
        if (!decoder.decode(word, decoded.subspan(first * n, batch * n))) {
            senders[first].reset();
            continue;
        }
        if (!codec.is_batched()) // which bares what else is there, for a PHY to learn
            slot.cancel_point(*who, first, decoder.model(), &decoded[first * n], d_word);
        for (size_t block = first; block < first + batch; block++)
            codec.relayed_for(&decoded[block * n], &relayed[block * n]);
    }
}

} // namespace gr::ldpcl
