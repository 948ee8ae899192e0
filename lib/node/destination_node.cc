// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/destination_node.h"
#include "node/advice.h"
#include "phy/slot_reader.h"

namespace gr::ldpcl {

destination_node::destination_node(const radio_plan& plan, lost_blocks lost)
    : radio_node(plan), d_blocks(plan, from_source, 1, lost == lost_blocks::guess)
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

void destination_node::hear(uint16_t /*number*/)
{
    if (!d_slots->heard())
        return;
    slot_listener& listener = d_slots->listener();
    note_fields(listener);
    listener.slot().settle();
    d_blocks.begin(0, listener.slot(), d_table);
    d_blocks.decode({});
    d_blocks.end(0);
    d_noise.add(listener, listener.finish());
}

void destination_node::note_fields(const slot_listener& listener)
{
    const control *const source = listener.slot().heard(from_source),
                         *const relay = listener.slot().heard(from_relay);
    if (const auto& codec = d_table.codec(listener.leader()->who); codec != d_codec) {
        d_codec = codec;
        d_foreign = d_table.foreign(*codec);
    }
    if (d_ledger)
        d_ledger->note(
            listener.timing().start, source, relay, listener.layout().waveform);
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
