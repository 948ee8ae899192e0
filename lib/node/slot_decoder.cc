// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/slot_decoder.h"

namespace gr::ldpcl {

namespace {

markov_destination::settings radio_settings(const radio_plan& plan, bool guesses)
{
    const int n = plan.book->n(), fullest = sought_waveforms(plan.waveform)[1];
    markov_destination::settings all{ static_cast<size_t>(n),
                                      static_cast<size_t>(slot_layout(fullest, n).blocks),
                                      plan.delay };
    all.prefers_margin = true;
    all.keeps_looks = plan.waveform == slot_layout::for_turns;
    all.guesses = all.guesses_with_relay = guesses;
    return all;
}

} // namespace

slot_decoder::slot_decoder(const radio_plan& plan, sender end, size_t lanes, bool guesses)
    : d_n(plan.book->n()),
      d_end(end),
      d_destination(radio_settings(plan, guesses), lanes),
      d_labels(radio_settings(plan, guesses).blocks),
      d_signals(lanes)
{
}

void slot_decoder::begin(size_t lane,
                         slot_receiver& slot,
                         const codec_table& table,
                         const word_mixture& mixture)
{
    const control *const end = slot.heard(d_end), *const relay = slot.heard(from_relay);
    const bool has_end = end != nullptr && end->blocks != 0,
               has_relay = relay != nullptr && !relay->is_probe();
    const unsigned relayed = has_relay ? relay->blocks : 0;
    for (size_t block = 0; block < d_labels.size(); block++) {
        const auto has = [block](unsigned mask) { return (mask >> block & 1) != 0; };
        d_labels[block] = { has_end && has(end->blocks),
                            has(relayed & mixture.other),
                            has(relayed & mixture.own) ? &mixture.own_points[block * d_n]
                                                       : nullptr };
    }
    const uint16_t number = (end != nullptr ? end : relay)->number;
    d_destination.begin(
        lane,
        { number,
          d_end,
          has_end ? table.codec(d_end) : nullptr,
          has_relay ? table.codec(from_relay) : nullptr,
          d_labels,
          has_relay && relay->holds == content::word && relay->number == number },
        d_signals[lane].emplace(slot));
}

std::optional<received_block> slot_decoder::next_of_any()
{
    const std::optional<received_block> block = d_destination.next();
    if (block) {
        d_tally.add(block->decoded);
        d_direct += block->direct ? 1 : 0;
    }
    return block;
}

std::optional<received_block> slot_decoder::next()
{
    while (const auto block = next_of_any())
        if (block->decoded)
            return block;
    return std::nullopt;
}

void slot_decoder::describe(radio_status& status) const
{
    d_tally.describe(status);
    status.direct_blocks = d_direct;
}

} // namespace gr::ldpcl
