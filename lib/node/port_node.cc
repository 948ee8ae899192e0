// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/port_node.h"

#include "node/advice.h"

#include <bitset>

namespace gr::ldpcl {

// A relay's own words go on for D slots after it has lost the source, and would deafen a
// search.
port_node::port_node(const radio_plan& plan,
                     relay_loop* loop,
                     const cue_queue* cues,
                     int threads)
    : radio_node(plan, { threads, {} }),
      d_plan(plan),
      d_schedule(plan),
      d_loop(loop),
      d_cues(cues),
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
      d_lanes(lanes()),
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

// The echo of the slot that is read, and of the next, must have been sent.
bool port_node::can_read_ahead(uint16_t /*number*/, size_t open) const
{
    return !d_echo_is_off_time &&
           (d_cues == nullptr ||
            static_cast<int>(d_cues->size() + open) + 1 < d_plan.delay);
}

void port_node::begin(slot_turn& turn)
{
    slot_listener& listener = d_reader.listener();
    lane_state& own = d_lanes[turn.place.lane];
    own.start = d_reader.timing().start;
    own.report = level_report(*listener.model().levels(from_source).sinr_db);
    if (d_loop != nullptr)
        d_loop->with([&](auto& echo, auto& sender) {
            echo.admit(listener, samples());
            own.echo_is_on_time = echo.is_on_time();
            own.echo_is_off_time = d_echo_is_off_time = echo.is_off_time();
            own.where = sender.aim(d_reader.timing_after(d_plan.delay), listener);
            d_reader.set_margin(echo.margin(d_reader));
        });
    if (!d_reader.heard())
        return;
    if (const auto& codec = d_table.codec(listener.leader()->who); codec != d_codec) {
        d_codec = codec;
        d_foreign = d_table.foreign(*codec);
    }
    hand_over(listener, turn);
}

void port_node::decode(const slot_turn& turn)
{
    slot_receiver& slot = turn.heard->slot();
    slot.skim();
    slot.settle();
    if (d_loop == nullptr)
        return;
    if (d_lanes[turn.place.lane].echo_is_on_time)
        self_interference_canceller::verify(*turn.heard, from_relay);
    slot.cancel(from_relay);
    slot.study_own_image();
}

//! Returns whether the stream goes on in this slot, where the relay may outlast the
//! source.
bool port_node::note_fields(const heard_slot& heard)
{
    const slot_receiver& slot = heard.slot();
    const control& leader = *heard.leader();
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

burst_parts port_node::answer(const slot_turn& turn)
{
    const lane_state& own = d_lanes[turn.place.lane];
    const slot_counter::count count = d_counter.follow(turn.number, own.start);
    if (count.restarted) {
        d_first_place = d_places;
        d_has_stream = false;
    }
    const int64_t place = d_first_place + count.slot - d_schedule.opening;

    bool goes_on = !d_ended;
    if (turn.heard != nullptr) {
        goes_on = note_fields(*turn.heard);
        if (goes_on && place >= d_places)
            keep(turn.heard->slot(), place);
        turn.heard->measure();
    }
    // Even the last mark of the end shows how far the stream went at least.
    if (goes_on || (turn.heard != nullptr && d_has_stream))
        d_places = std::max(d_places, place + 1 - (goes_on ? 0 : d_schedule.closing));
    if (d_loop != nullptr)
        cue(turn.number, own, place);
    return {};
}

void port_node::cue(uint16_t number, const lane_state& own, int64_t place)
{
    if (own.echo_is_off_time)
        d_loop->with([&](auto& echo, auto& /*sender*/) {
            echo.study(d_reader.listener(), samples());
        });
    relay_cue& next = d_cue.emplace();
    next.where = own.where;
    next.what.who = from_relay;
    next.what.holds = d_ended ? content::end : content::idle;
    next.what.number = number + d_plan.delay;
    next.what.report = own.report;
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
