// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/endpoint.h"

namespace gr::ldpcl {
namespace {

constexpr int period = link_period;

} // namespace

endpoint::endpoint(const link_plan& plan, bool is_source, traffic kind, uint32_t node)
    : session(plan, is_source, kind, node),
      d_schedule(plan.delay),
      d_control(plan.half_duplex ? rate_control::route::half_duplex
                                 : rate_control::route::either,
                plan.delay / period)
{
}

void endpoint::hear(const hearing& slot)
{
    const turn_report& report = slot.report;
    if (slot.from_relay) {
        d_relay.add(d_now,
                    nominal_db(slot.level.db,
                               report.relay_backoff * turn_report::relay_step_db,
                               slot.level.beside));
    } else {
        d_direct.add(
            d_now,
            nominal_db(slot.level.db, report.end_backoff * turn_report::end_step_db));
    }
    if (report.relayed || (slot.from_relay && !d_direct.level(d_now)))
        d_relayed_at = d_now;
    if (slot.ends)
        hear_end();

    if (d_is_source)
        d_far_wanted = { report.turns, d_now };
    else
        d_schedule.announce(slot.number, report.turns, slot.from_relay);
    if (report.lateness) {
        if (!d_is_source)
            hear_lateness(*report.lateness);
        return;
    }
    if (slot.from_relay)
        d_first_hop = { report.levels.first_hop, d_now };
    // The relay's copy is D slots old.
    if (const double time = d_now - (slot.from_relay ? d_plan.delay : 0);
        time >= d_far_levels.time)
        d_far_levels = { report.levels, time };
}

void endpoint::hear_block(block_place place, span<uint8_t> payload)
{
    const connection::news news = take_block(place, payload);
    if (news.progress)
        d_answered_at = d_now;
    // Losses that the levels explain are mended by the next choice.
    const bool same_way = d_now - d_rerouted_at > 4 * d_plan.delay + period;
    if (news.blocks > 0 && same_way && should_work())
        d_control.learn(news.blocks, news.lost);
}

void endpoint::settle(uint16_t number)
{
    d_connection.settle(number - (is_direct() ? 0 : d_plan.delay));
}

hop_levels endpoint::reported() const
{
    hop_levels levels;
    if (d_now - d_far_levels.time < level_meter::patience + 2 * d_plan.delay)
        levels = d_far_levels.value;
    levels.first_hop = d_now - d_first_hop.time < level_meter::patience + d_plan.delay
                           ? d_first_hop.value
                           : std::nullopt;
    return levels;
}

//! Whether the levels give the present setting a chance.
bool endpoint::should_work() const
{
    return d_control.margin_db(d_control.setting(), std::array{ reported() }) > -1.3;
}

bool endpoint::is_up() const
{
    const hop_levels levels = reported();
    return (levels.direct && !d_plan.half_duplex) ||
           (levels.first_hop && levels.second_hop);
}

void endpoint::begin_turn(uint16_t number)
{
    const int reverse = d_schedule.reverse_slots(number), wanted = wanted_slots(is_up());
    const bool was_relayed = d_control.setting().relayed;
    if (is_up()) {
        // Nothing tells an end that its acknowledgements are lost, or that all is, if the
        // other's are.
        constexpr double reserve_db = 5;
        const bool unanswered = d_now - d_answered_at > 6 * d_plan.delay + 4 * period;
        // A new way is kept until acknowledgements have judged it.
        if (d_now - d_rerouted_at > 4 * d_plan.delay + 4 * period || !should_work())
            d_control.choose(std::array{ reported() },
                             wanted == 1 || unanswered ? reserve_db : 0);
    } else { // the way here is the best guess at the way there
        constexpr double usable_db = 5;
        d_answered_at = d_now;
        d_control.fall_back(d_direct.level(d_now).value_or(0) < usable_db &&
                            d_relay.level(d_now));
    }
    if (d_control.setting().relayed != was_relayed && d_takes_data)
        d_rerouted_at = d_now;
    d_own_slots = d_is_source ? period - reverse : reverse;
    d_turns = wanted;
    if (!d_is_source)
        return;
    const bool asked = d_now - d_far_wanted.time < level_meter::patience;
    d_turns = share_turns(wanted, asked ? d_far_wanted.value : 1);
    d_schedule.announce(number, d_turns, false);
}

std::optional<endpoint::sending> endpoint::begin_slot(uint16_t number)
{
    if (listens(number) || (d_plan.half_duplex && d_schedule.is_relays(number)))
        return std::nullopt;
    if (open_slot(number))
        begin_turn(number);
    const link_setting& setting = d_control.setting();
    d_takes_data =
        is_up() && !is_leaving() && (!setting.relayed || d_schedule.can_relay(number));

    turn_report report;
    report.reverse = !d_is_source;
    report.end_backoff = setting.end_backoff;
    report.relay_backoff = setting.relay_backoff;
    report.relayed = setting.relayed;
    report.turns = d_turns;
    report.levels = { std::nullopt, d_direct.level(d_now), d_relay.level(d_now) };
    return sending{ setting, report, is_leaving() };
}

} // namespace gr::ldpcl
