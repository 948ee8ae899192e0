// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/destination_node.h"
#include "node/advice.h"
#include "phy/slot_reader.h"

namespace gr::ldpcl {

destination_node::destination_node(const radio_plan& plan, lost_blocks lost, int threads)
    : radio_node(plan, { threads, codec_use::at_end(lost == lost_blocks::guess) }),
      d_blocks(plan, from_source, lanes(), lost == lost_blocks::guess)
{
    listen_to<slot_reader>(plan, { { from_source, from_relay } });
    if (lost != lost_blocks::drop)
        d_ledger.emplace(plan);
}

std::optional<received_block> destination_node::next_block()
{
    for (bool has_samples = true;; has_samples = step().has_value())
        if (const auto block = d_ledger ? next_place(*d_ledger) : d_blocks.next();
            block || !has_samples)
            return block;
}

std::optional<received_block> destination_node::next_place(block_ledger& ledger)
{
    while (d_unheard == 0 && !d_following) {
        const std::optional<received_block> block = d_blocks.next_of_any();
        if (!block) {
            d_unheard = ledger.expire();
            break;
        }
        if (const auto lost = ledger.lost_before(block->slot, block->index)) {
            d_unheard = *lost;
            d_following = block;
        }
    }
    if (d_unheard == 0)
        return std::exchange(d_following, std::nullopt);
    d_unheard--;
    return received_block{};
}

void destination_node::flush()
{
    d_blocks.waiting().release_all();
    if (d_ledger)
        d_ledger->close();
}

bool destination_node::holds_blocks() const
{
    return !d_blocks.empty() || d_unheard > 0 || d_following ||
           (d_ledger && !d_ledger->empty());
}

void destination_node::begin(slot_turn& turn)
{
    if (!d_slots->heard())
        return;
    heard_slot& heard = hand_over(d_slots->listener(), turn);
    if (const auto& codec = d_table.codec(heard.leader()->who); codec != d_codec) {
        d_codec = codec;
        d_foreign = d_table.foreign(*codec);
    }
    d_blocks.begin(turn.place.lane, heard.slot(), d_table);
}

void destination_node::decode(const slot_turn& turn)
{
    turn.heard->slot().skim();
    turn.heard->slot().settle();
    d_blocks.decode(turn.place);
    turn.heard->measure();
}

burst_parts destination_node::answer(const slot_turn& turn)
{
    if (turn.heard != nullptr) {
        note_fields(*turn.heard);
        d_blocks.end(turn.place.lane);
        d_noise.add(*turn.heard);
    }
    return {};
}

void destination_node::note_fields(const heard_slot& heard)
{
    const control *const source = heard.slot().heard(from_source), *const relay =
                                                                       heard.slot().heard(
                                                                           from_relay);
    if (d_ledger)
        d_ledger->note(heard.timing().start, source, relay, heard.layout().waveform);
    if (source != nullptr)
        d_source_ended = source->holds == content::end;
    d_ended = d_source_ended || (relay != nullptr && relay->holds == content::end);
    d_presence[from_source].add(source != nullptr ? 1 : 0);
    d_presence[from_relay].add(relay != nullptr ? 1 : 0);
    if (relay != nullptr)
        d_report = relay->report;
    if (relay != nullptr && relay->holds == content::silent && source == nullptr)
        d_blocks.tally().add_unheard();
}

const std::string& destination_node::mismatch() const
{
    return d_table.mismatch().empty() ? d_foreign : d_table.mismatch();
}

void destination_node::describe(double sample_rate, radio_status& status) const
{
    d_blocks.describe(status);
    status.ended = d_ended && d_blocks.empty();
    if (!status.advice.empty() || !d_blocks.is_losing())
        return;

    const slot_listener& listener = slots().listener();
    const auto level_of = [&](sender who) {
        constexpr double heard = 0.2; // of the slots; a rarer sender's mean is its peaks'
        return *d_presence[who] > heard
                   ? std::optional(*listener.model().levels(who).sinr_db)
                   : std::nullopt;
    };
    const auto raised = advise_destination(
        { reported_level(d_report), level_of(from_source), level_of(from_relay) },
        *d_codec,
        status);
    advise_of_relays(reported_impairment(d_report), status);
    if (const impairment own = destination_impairment(listener, d_noise, raised);
        own != impairment::distortion ||
        reported_impairment(d_report) == impairment::none)
        advise_of(own, listener, d_noise, 0, sample_rate, status);
}

} // namespace gr::ldpcl
