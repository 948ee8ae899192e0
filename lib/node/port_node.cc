// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/port_node.h"

#include "node/advice.h"

#include <bitset>

namespace gr::ldpcl {

// A relay's own words go on for D slots after it has lost the source, and would deafen a
// search.
port_node::port_node(const radio_plan& plan, relay_loop* loop)
    : radio_node(plan),
      d_plan(plan),
      d_schedule(plan),
      d_loop(loop),
      d_reader(listen_to<slot_reader>(
          plan,
          { loop != nullptr ? std::vector<int>{ from_source }
                            : std::vector<int>{ from_source, from_relay },
            [this](const control& /*what*/, int waveform) {
                return is_of_plan(waveform);
            } },
          listening_schedule{ nullptr,
                              listening_schedule{}.patience +
                                  (loop != nullptr ? plan.delay : 0) })),
      d_counter(plan),
      d_waiting(slot_record::size(d_reader.listener().layout()))
{
}

// The places of one waveform are not those of the other.
bool port_node::is_of_plan(int waveform)
{
    if (waveform == d_plan.waveform)
        return true;
    d_foreign = differing("waveform", waveform, d_plan.waveform);
    d_codec = nullptr;
    return false;
}

const std::string& port_node::mismatch() const
{
    return d_table.mismatch().empty() ? d_foreign : d_table.mismatch();
}

void port_node::settle(slot_listener& listener)
{
    listener.slot().settle();
    if (d_loop == nullptr)
        return;
    d_loop->with(
        [&](auto& echo, auto& /*sender*/) { echo.verify(listener, from_relay); });
    listener.slot().cancel(from_relay);
    listener.slot().study_own_image();
}

//! Returns whether the stream goes on in this slot, where the relay may outlast the
//! source.
bool port_node::note_fields(const slot_receiver& slot)
{
    const control& leader = *d_reader.listener().leader();
    if (const auto& codec = d_table.codec(leader.who); codec != d_codec) {
        d_codec = codec;
        d_foreign = d_table.foreign(*codec);
    }
    const control* const relay = d_loop == nullptr ? slot.heard(from_relay) : nullptr;
    d_ended = leader.holds == content::end;
    d_has_stream |= !d_ended;
    return !d_ended ||
           (d_has_stream && relay != nullptr && relay->holds == content::word);
}

void port_node::keep(slot_receiver& slot, int64_t place)
{
    const bool is_next = place == d_given;
    const slot_record record(d_reader.listener().layout(),
                             is_next ? d_next_record : d_waiting.data());
    slot.save(record, span(recorded_senders).first(d_loop != nullptr ? 1 : 2));
    auto& [source, relay] = record.header().senders;
    if (source && relay && relay->what.number != source->what.number)
        relay->usable = 0;
    for (const sender who : recorded_senders)
        d_blocks +=
            std::bitset<slot_layout::most_blocks>(record.header().usable(who)).count();
    if (is_next)
        d_given++;
    else
        d_waiting_place = place;
}

void port_node::hear(uint16_t number)
{
    slot_listener& listener = d_reader.listener();
    const slot_counter::count count = d_counter.follow(number, d_reader.timing().start);
    if (count.restarted) {
        d_first_place = d_places;
        d_has_stream = false;
    }
    const int64_t place = d_first_place + count.slot - d_schedule.opening;

    if (d_loop != nullptr)
        d_loop->with(
            [&](auto& echo, auto& /*sender*/) { echo.admit(listener, samples()); });
    bool goes_on = !d_ended;
    if (d_reader.heard()) {
        settle(listener);
        goes_on = note_fields(listener.slot());
        if (goes_on && place >= d_places)
            keep(listener.slot(), place);
        listener.finish();
    }
    // Even the last mark of the end shows how far the stream went at least.
    if (goes_on || (d_reader.heard() && d_has_stream))
        d_places = std::max(d_places, place + 1 - (goes_on ? 0 : d_schedule.closing));
    if (d_loop != nullptr)
        cue(number, place);
}

void port_node::cue(uint16_t number, int64_t place)
{
    slot_listener& listener = d_reader.listener();
    relay_cue& next = d_cue.emplace();
    d_loop->with([&](auto& echo, auto& sender) {
        echo.study(listener, samples());
        next.where = sender.aim(d_reader.timing_after(d_plan.delay), listener);
        d_reader.set_margin(echo.margin(d_reader));
    });
    next.what.who = from_relay;
    next.what.holds = d_ended ? content::end : content::idle;
    next.what.number = number + d_plan.delay;
    next.what.report = level_report(*listener.model().levels(from_source).sinr_db);
    next.place = place + d_plan.delay;
    next.heard = d_places;
    d_cueing = true;
}

void port_node::flush()
{
    if (std::exchange(d_cueing, false))
        d_cue.emplace().heard = d_places;
}

std::optional<size_t> port_node::next(const slot_record& record)
{
    const int64_t place = d_given;
    if (!holds_blocks()) {
        d_next_record = record.bytes();
        return step() ? std::optional<size_t>(d_given - place) : std::nullopt;
    }
    if (d_waiting_place == d_given++)
        std::copy(d_waiting.begin(), d_waiting.end(), record.bytes());
    else
        record.header() = {};
    return 1;
}

void port_node::describe(double /*sample_rate*/, radio_status& status) const
{
    status.blocks = d_blocks;
    status.ended = d_ended && !holds_blocks();
    if (d_loop != nullptr)
        d_loop->with([&](auto& /*echo*/, auto& sender) {
            sender.describe(d_reader.listener(), status);
        });
    if (status.advice.empty())
        advise_of_clipping(d_reader.listener(), status);
}

} // namespace gr::ldpcl
