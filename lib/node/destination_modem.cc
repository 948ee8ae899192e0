// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/destination_modem.h"

namespace gr::ldpcl {

destination_modem::destination_modem(const radio_plan& plan)
    : d_reader(plan, { { 0, 1 } }), d_blocks(plan, from_source)
{
}

std::optional<received_block> destination_modem::step()
{
    while (true) {
        if (const auto block = d_blocks.next())
            return block;
        if (d_number) {

            d_number.reset();
            d_reader.listener().slot().settle();
            d_blocks.take(d_reader.listener().slot(), d_reader.table());
            d_reader.finish();
        } else if (d_reader.next()) {
            note_slot();
        } else if (!(d_draining || !d_reader.locked()) || d_blocks.empty()) {
            return std::nullopt;
        } else {
            d_blocks.waiting().release_all();
        }
    }
}

void destination_modem::note_slot()
{
    const control *const source = d_reader.listener().slot().heard(from_source),
                         *const relay = d_reader.listener().slot().heard(from_relay);
    if (!d_reader.heard())
        return;
    const control& first = *d_reader.listener().leader();
    d_number = first.number;
    if (const auto& codec = d_reader.table().codec(first.who); codec != d_words) {
        d_words = codec;
        d_foreign = d_reader.table().foreign(*codec);
    }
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

const std::string& destination_modem::mismatch() const
{
    return d_reader.mismatch().empty() ? d_foreign : d_reader.mismatch();
}

radio_status destination_modem::status(double sample_rate) const
{
    radio_status all;
    d_blocks.describe(all);
    d_reader.describe(sample_rate, all);
    all.mismatch = mismatch();
    all.ended = d_ended && d_blocks.empty();
    const auto level_of = [&](sender who) {
        return *d_presence[who] > 0.2
                   ? std::optional(*d_reader.listener().slot().levels(who).sinr_db)
                   : std::nullopt;
    };
    if (!all.advice.empty() || !d_blocks.is_losing())
        return all;
    const auto raised = advise_destination(
        { reported_level(d_report), level_of(from_source), level_of(from_relay) },
        *d_words,
        all);
    advise_of_relays(reported_impairment(d_report), all);
    const slot_listener& listener = d_reader.listener();
    if (const impairment own = destination_impairment(listener, d_reader.noise(), raised);
        own != impairment::distortion ||
        reported_impairment(d_report) == impairment::none)
        advise_of(own, listener, d_reader.noise(), 0, sample_rate, all);
    return all;
}

} // namespace gr::ldpcl
