// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/tdd_policy.h"
#include <utility>

namespace gr::ldpcl {

namespace {

// From measuring a level to sending by it, D passes at each end and once at the relay.
constexpr int forecast_delays = 3;

} // namespace

tdd_policy::tdd_policy(end_state& state)
    : d_state(state),
      d_schedule(state.plan.delay),
      d_control(state.plan.table,
                state.plan.half_duplex ? link_adaptation::route::half_duplex
                                       : link_adaptation::route::either,
                std::max(state.plan.delay / link_period, 1)),
      d_forecast(forecast_delays * std::max(state.plan.delay, link_period / 2) /
                 link_period)
{
}

bool tdd_policy::accepts(bool from_relay, uint64_t report) const
{
    const auto read = tdd_report::unpack(report, from_relay);
    return read && read->reverse == d_state.is_source;
}

report_news tdd_policy::hear(const heard_field& field)
{
    const tdd_report report = tdd_report::unpack(field.report, field.from_relay).value();
    const double now = d_state.now;
    if (report.relayed || (field.from_relay && !d_state.direct.level(now)))
        d_relayed_at = now;
    if (d_state.is_source)
        d_far_wanted = { report.turns, now };
    else
        d_schedule.announce(field.number, report.turns, field.from_relay);

    d_relays_planes = std::max(d_relays_planes, report.planes);

    report_news news{ field.from_relay ? report.relay_backoff * tdd_report::relay_step_db
                                       : report.end_backoff * tdd_report::end_step_db };
    if (report.lateness) {
        news.lateness = d_state.is_source ? std::nullopt : report.lateness;
        return news;
    }
    if (field.from_relay)
        news.first_hop.emplace(report.levels.first_hop);
    // The relay's copy is D slots old.
    if (const double time = now - (field.from_relay ? d_state.plan.delay : 0);
        time >= d_far_levels.time)
        d_far_levels = { report.levels, time };
    return news;
}

// For slots that are lost whole. A low SNR takes single blocks, or all for good. A
// neighbour takes whole slots now and then, whatever the margin, and a lower rate would
// lose those too.
bool tdd_policy::blames_neighbour() const
{
    constexpr int longest_neighbour = 64; // slots
    constexpr double clear_db = 0.5;      // of margin: past the waterfall's foot
    return d_proven.value == setting().mcs->bytes() &&
           age_of(d_proven.time) < longest_neighbour &&
           d_control.margin_db(setting(), std::array{ reported() }) > clear_db;
}

void tdd_policy::hear_block(block_place /*place*/, const connection::news& news)
{
    if (news.progress)
        d_answered_at = d_state.now;
    if (news.blocks > news.lost)
        d_proven = { setting().mcs->bytes(), d_state.now };
    const int excused = news.wiped > 0 && blames_neighbour() ? news.wiped : 0;
    // Losses that the levels explain are mended by the next choice.
    if (age_of(d_rerouted_at) > round_trip() + link_period && should_work() &&
        !d_forecast.is_fading()) {
        d_settled += news.blocks - excused;
        d_lost += news.lost - excused;
    }
}

// Passes the relay's request on, for the blocks of which this end has nothing to ask
// itself.
void tdd_policy::end_slot(uint16_t number)
{
    const int planes = std::exchange(d_relays_planes, 0);
    for (int index = 0; planes > 0 && index < d_state.plan.slot_blocks; index++)
        d_state.streams.ask_for(
            { static_cast<uint16_t>(number - d_state.plan.delay), index },
            { planes, true });
}

// If the relay has had none to forward of late.
bool tdd_policy::is_direct(int slots) const
{
    return age_of(d_relayed_at) + slots > d_state.plan.delay + 2;
}

hop_levels tdd_policy::reported() const
{
    const int delay = d_state.plan.delay;
    hop_levels levels;
    if (age_of(d_far_levels.time) < level_meter::patience + 2 * delay)
        levels = d_far_levels.value;
    levels.first_hop = age_of(d_state.first_hop.time) < level_meter::patience + delay
                           ? d_state.first_hop.value
                           : std::nullopt;
    return levels;
}

//! Whether the levels give the present setting a chance.
bool tdd_policy::should_work() const
{
    constexpr double no_chance_db = -1.3; // of margin, where 1 block in 70 arrives
    return d_control.margin_db(d_control.setting(), std::array{ reported() }) >
           no_chance_db;
}

bool tdd_policy::is_up() const
{
    const hop_levels levels = reported();
    return (levels.direct && !d_state.plan.half_duplex) ||
           (levels.first_hop && levels.second_hop);
}

void tdd_policy::adapt(int wanted)
{
    if (d_settled > 0)
        d_control.learn(std::exchange(d_settled, 0), std::exchange(d_lost, 0));
    if (!is_up()) {                     // the way here is the best guess at the way there
        constexpr double usable_db = 5; // for the lowest MCS, with a margin
        d_answered_at = d_state.now;
        d_control.fall_back(d_state.direct.level(d_state.now).value_or(0) < usable_db &&
                            d_state.relay.level(d_state.now));
        return;
    }
    // Each way may wait two periods for its turn.
    const int judged = round_trip() + 4 * d_schedule.period();
    // Nothing tells an end that its acknowledgements are lost, or that all is, if the
    // other's are.
    const bool unanswered = age_of(d_answered_at) > judged + 2 * d_state.plan.delay;
    const double reserve_db = wanted == 1 || unanswered ? feedback_reserve_db : 0;
    d_forecast.add(reported());
    if (wanted == 1) {
        // So that one slot goes on being enough. The demand is that of a peak already.
        constexpr double headroom = 1.25;
        const double enough =
            std::max<double>(headroom * d_state.demand / d_state.plan.slot_blocks,
                             d_state.plan.lowest().bytes());
        d_control.choose_among(d_forecast.outcomes(), reserve_db, enough);
    } else if (d_forecast.is_fading()) {
        d_control.choose_among(d_forecast.outcomes(), reserve_db, std::nullopt);
    } else if (age_of(d_rerouted_at) > judged || !should_work()) {
        // A new way is kept until acknowledgements have judged it.
        d_control.choose(std::array{ reported() }, reserve_db);
    }
}

void tdd_policy::begin_turn(uint16_t number)
{
    const int period = d_schedule.period(), reverse = d_schedule.reverse_slots(number),
              wanted = d_state.wanted_slots(setting(), is_up());
    const bool was_relayed = setting().relayed;
    const bool was_light = std::exchange(d_is_light, wanted == 1);
    if (std::exchange(d_chosen_in, number / link_period) != number / link_period ||
        (was_light && !d_is_light))
        adapt(wanted);
    if (setting().relayed != was_relayed && d_takes_data && !was_light && !d_is_light)
        d_rerouted_at = d_state.now;

    d_own_slots = d_state.is_source ? period - reverse : reverse;
    d_turns =
        d_state.one_antenna && wanted > 1 ? std::min(wanted + 1, period - 1) : wanted;
    if (!d_state.is_source)
        return;
    const bool asked = age_of(d_far_wanted.time) < level_meter::patience;
    d_turns = share_turns(d_turns, asked ? d_far_wanted.value : 1, period);
    d_schedule.announce(number, d_turns, false);
}

std::optional<grant> tdd_policy::begin_slot(uint16_t number, bool /*can_precode*/)
{
    if (listens(number) || (d_state.plan.half_duplex && d_schedule.is_relays(number)))
        return std::nullopt;
    if (const int period = number / d_schedule.period();
        std::exchange(d_period, period) != period)
        begin_turn(number);
    // With one antenna the amplifier must settle within the turn, or the end would miss
    // the other's last slot. A turn of one slot carries little, and does without.
    if (d_state.one_antenna && d_own_slots > 1 && listens(number - 1))
        return std::nullopt;
    link_setting way = setting();
    d_takes_data =
        is_up() && !d_state.leaving_at && (!way.relayed || d_schedule.can_relay(number));

    // A short turn is needed for the feedback.
    const mcs_entry* const for_relay =
        d_takes_data
            ? d_state.streams.mcs_for_relay(
                  *d_state.plan.table, way.relayed && d_own_slots > 2 ? way.mcs : nullptr)
            : nullptr;
    way.mcs = for_relay != nullptr ? for_relay : way.mcs;

    tdd_report report;
    report.for_relay = for_relay != nullptr;
    report.reverse = !d_state.is_source;
    report.end_backoff = way.end_backoff;
    report.relay_backoff = way.relay_backoff;
    report.relayed = way.relayed;
    report.turns = d_turns;
    report.levels = { std::nullopt,
                      d_state.direct.level(d_state.now),
                      d_state.relay.level(d_state.now) };
    return grant{ way,   report.pack(false), true, d_takes_data, 0, true,
                  false, report.for_relay };
}

} // namespace gr::ldpcl
