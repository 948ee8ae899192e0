// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/relay_node.h"
#include "node/advice.h"
#include "node/link_parts.h"
#include "phy/precoder.h"

namespace gr::ldpcl {

namespace {

tdd_report report_in(const control& what)
{
    return tdd_report::unpack(what.report, false).value();
}

//! Takes only one end's slots.
audience turns_of(sender end)
{
    return { { 0 }, [end](const control& what, int /*waveform*/) {
                const auto report = tdd_report::unpack(what.report, false);
                return what.who == end && report &&
                       report->reverse == (end == from_destination);
            } };
}

} // namespace

relay_node::relay_node(
    const radio_plan& plan, int loop_delay, int threads, audience whom, int patience)
    : radio_node(plan, { threads, codec_use::at_relay(false) }),
      d_delay(plan.delay),
      d_reader(listen_to<slot_reader>(
          plan,
          std::move(whom),
          listening_schedule{ [this](uint16_t number) {
                                 return !d_link || !d_link->mac.is_reverse(number);
                             },
                              patience })),
      d_forwarder(plan, loop_delay, d_transmitter, lanes()),
      d_lanes(lanes())
{
}

// Its own words go on for D slots after it has lost the source, and would deafen a
// search.
relay_node::relay_node(const radio_plan& plan, int loop_delay, int threads)
    : relay_node(
          plan, loop_delay, threads, {}, listening_schedule{}.patience + plan.delay)
{
}

relay_node::relay_node(const mac_plan& plan, int loop_delay, int threads)
    : relay_node(radio_plan_of(plan),
                 loop_delay,
                 threads,
                 turns_of(from_source),
                 link_patience(plan))
{
    d_link.emplace(plan, known(turns_of(from_destination)), lanes());
    d_reader.set_margin(lateness_meter::margin(d_link->listener));
    d_table.prepare(plan, radio_plan_of(plan).waveform);
}

bool relay_node::can_read_ahead(uint16_t number, size_t /*open*/) const
{
    return !d_forwarder.is_probing() &&
           !d_transmitter.self_interference().is_off_time() &&
           (!d_link || d_link->mac.is_announced(number));
}

void relay_node::begin(slot_turn& turn)
{
    lane_state& own = d_lanes[turn.place.lane] = {};
    own.is_reverse = d_link && !d_reader.heard() && d_link->mac.is_reverse(turn.number);
    if (d_link && own.is_reverse)
        hear_destination(turn, own, *d_link);
    else
        hear_source(turn, own);
    const self_interference_canceller& echo = d_transmitter.self_interference();
    own.echo_is_on_time = echo.is_on_time();
    own.echo_is_off_time = echo.is_off_time();
    if (turn.heard != nullptr)
        own.codec = d_table.codec(turn.heard->leader()->who);
    own.where = d_forwarder.aim(d_reader.timing_after(d_delay), d_reader.listener());
    d_reader.set_margin(std::max(d_link ? lateness_meter::margin(d_link->listener) : 0,
                                 echo.margin(d_reader)));
}

void relay_node::hear_source(slot_turn& turn, lane_state& own)
{
    slot_listener& listener = d_reader.listener();
    own.is_ready = is_ready();
    d_transmitter.self_interference().admit(listener, samples());
    if (!d_reader.heard())
        return;
    own.with_words = !d_link || (own.is_ready && report_in(*listener.leader()).relayed);
    hand_over(listener, turn);
}

void relay_node::hear_destination(slot_turn& turn, lane_state& own, reverse_link& link)
{
    own.due = d_reader.timing_after(0).start;
    while (link.listener.learn_before(own.due) != nullptr) {
    }
    if (!link.listener.read(samples(), d_reader.timing())) {
        own.lateness = link.lateness.search(link.listener, samples(), own.due);
        return;
    }
    d_transmitter.self_interference().admit(link.listener, samples());
    own.is_ready = is_ready();
    own.with_words = report_in(*link.listener.leader()).relayed;
    hand_over(link.listener, turn);
}

void relay_node::decode(const slot_turn& turn)
{
    const lane_state& own = d_lanes[turn.place.lane];
    const control& heard = *turn.heard->leader();
    slot_receiver& slot = turn.heard->slot();
    slot.skim();
    slot.settle();
    if (own.echo_is_on_time)
        self_interference_canceller::verify(*turn.heard, from_relay);
    if (slot.is_studied())
        slot.cancel(from_relay);
    std::array<uint8_t, 2> blocks{};
    blocks[side_of(heard.who)] = own.with_words ? heard.blocks : 0;
    d_forwarder.decode(turn.place, slot, *own.codec, blocks, d_link.has_value());
    if (d_link) {
        const bool keeps = !own.codec->vestigial && !report_in(heard).for_relay;
        d_link->harq.observe(turn.place.lane,
                             slot,
                             heard.who,
                             keeps ? d_forwarder.failed(turn.place.lane) : 0);
    }
    slot.study_own_image();
    turn.heard->measure();
}

//! Gives the transmitter the words, and returns their control field but for its report.
control relay_node::forward(const slot_turn& turn, const lane_state& own)
{
    control what = *turn.heard->leader();
    what.who = from_relay;
    what.number += d_delay;
    what.blocks = d_forwarder.forward(turn.place.lane);
    if (d_link && report_in(*turn.heard->leader()).for_relay)
        d_link->harq.complete(turn.number,
                              *own.codec->split->book(),
                              d_forwarder.points(turn.place.lane),
                              what,
                              d_transmitter);
    if (what.holds != content::end && !own.with_words)
        what.holds = content::idle;
    else if (what.holds == content::word && what.blocks == 0)
        what.holds = content::silent;
    return what;
}

//! For a slot in which an end was heard.
std::optional<control> relay_node::answer_to(const slot_turn& turn, const lane_state& own)
{
    heard_slot& heard = *turn.heard;
    control what = forward(turn, own);
    if (!own.is_reverse)
        d_ended = what.holds == content::end;
    if (!d_link) {
        d_noise.add(heard);
        what.report = level_report(*heard.model().levels(from_source).sinr_db,
                                   d_forwarder.is_losing()
                                       ? relay_impairment(heard.model(),
                                                          heard.clipping(),
                                                          d_noise,
                                                          own.codec->whole.needed_db())
                                       : impairment::none);
        return what;
    }
    if (own.is_reverse && d_link->lateness.measure(heard, own.due))
        heard.note_off_time(from_destination);
    return (!own.is_reverse || own.is_ready) && report(turn, *d_link, what)
               ? std::optional(what)
               : std::nullopt;
}

burst_parts relay_node::answer(const slot_turn& turn)
{
    const lane_state& own = d_lanes[turn.place.lane];
    const std::optional<control> what =
        turn.heard != nullptr ? answer_to(turn, own) : std::nullopt;
    if (d_link && own.lateness)
        d_link->lateness.note(*own.lateness);
    if (own.echo_is_off_time && !own.is_reverse)
        d_transmitter.self_interference().study(d_reader.listener(), samples());
    return d_forwarder.send(what, own.where, d_amplitude);
}

//! Gives the answer the MAC's report and power. False if it is to be dropped.
bool relay_node::report(const slot_turn& turn, reverse_link& link, control& what)
{
    const heard_slot& heard = *turn.heard;
    std::optional<tdd_report> own =
        link.mac.answer(heard.timing().start / heard.layout().length(),
                        turn.number,
                        report_in(*heard.leader()),
                        heard.slot().level_db(heard.leader()->who).value_or(NAN));
    if (!own)
        return false;
    if (tdd_relay::tells_lateness(turn.number, *own))
        own->lateness = link.lateness.report();
    own->planes = link.harq.keep(
        turn.place.lane, turn.number, d_lanes[turn.place.lane].codec->split);
    if (d_forwarder.is_probing())
        own->relay_backoff = 0;
    what.report = own->pack(true);
    d_amplitude = amplitude_of(own->relay_backoff * tdd_report::relay_step_db);
    return true;
}

// Words that are off time would only jam the direct link.
bool relay_node::is_ready() const
{
    return !d_forwarder.is_probing() &&
           d_transmitter.self_interference().loop().settled();
}

void relay_node::describe(double sample_rate, radio_status& status) const
{
    const slot_listener& listener = slots().listener();
    d_forwarder.describe(listener, status);
    status.ended = d_ended;
    if (!status.advice.empty())
        return;
    if (d_link) // the ends see to the levels
        return advise_of_clipping(listener, status);
    if (!d_forwarder.is_losing() || !d_table.codec(from_source))
        return;
    const split_codec& codec = *d_table.codec(from_source);
    advise_relay(*listener.model().levels(from_source).sinr_db, codec, status);
    const double needed_db = codec.whole.needed_db();
    advise_of(relay_impairment(listener.model(), listener.clipping(), d_noise, needed_db),
              listener,
              d_noise,
              needed_db,
              sample_rate,
              status);
}

} // namespace gr::ldpcl
