// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/coordinator.h"

#include <utility>

namespace gr::ldpcl {

coordinator::coordinator(const mac_plan& plan)
    : d_plan(plan),
      d_sides{ terminal(plan), terminal(plan) },
      d_sums(plan.table, link_adaptation::route::relayed, plan.delay / link_period),
      d_records(size_t{ 2 } * round_trip_delays * plan.delay) // until an order is judged
{
}

const coordinator::record& coordinator::record_of(uint16_t number) const
{
    static const record none;
    const record& found = d_records[number % d_records.size()];
    return found.number == number ? found : none;
}

link_adaptation& coordinator::control_of(const slot_order& order)
{
    return order.senders == slot_order::both ? d_sums
                                             : d_sides[order.includes(1) ? 1 : 0].control;
}

void coordinator::hear(
    int side, uint16_t number, const terminal_report& report, double level_db, int blocks)
{
    d_sides[side].level.add(d_now, nominal_db(level_db, 0));
    d_sides[side].report = report;
    d_records[number % d_records.size()].blocks[side] = blocks;

    // Only the present setting's losses say anything of it.
    const record& judged = record_of(number - 2 * d_plan.delay + 1);
    const link_setting &then = judged.order.setting,
                       &now = control_of(judged.order).setting();
    if (judged.order.includes(1 - side) && then.mcs == now.mcs &&
        then.relayed == now.relayed) {
        tally& count = d_tallies[judged.order.senders];
        count.blocks += judged.blocks[1 - side];
        count.lost += std::max(judged.blocks[1 - side] - report.arrived, 0);
    }
}

void coordinator::hear_alignment(const alignment& measured)
{
    if (!d_sum_level.level(d_now))
        d_error.clear();
    d_sum_level.add(d_now, nominal_db(measured.level_db, 0));
    d_error.add(measured.degrees * measured.degrees);
    for (const int side : { 0, 1 })
        d_sides[side].precoder_db = measured.powers_db[side];
}

double coordinator::weakest_db(int backoff) const
{
    return std::min(d_sides[0].report.relay_db.value_or(0),
                    d_sides[1].report.relay_db.value_or(0)) -
           backoff * tdd_report::relay_step_db;
}

std::optional<double> coordinator::alignment_deg() const
{
    return d_sum_level.level(d_now) ? std::optional(std::sqrt(*d_error)) : std::nullopt;
}

hop_levels coordinator::levels_from(int side) const
{
    const terminal_report& other = d_sides[1 - side].report;
    return { d_sides[side].level.level(d_now), other.direct_db, other.relay_db };
}

//! Returns whether they should carry more than turns would.
bool coordinator::choose_sums()
{
    std::array directions = { levels_from(0), levels_from(1) };
    // Before the first measurement, which takes a round trip.
    constexpr double usual_loss_db = 2;
    const double weaker_db = std::min(*directions[0].first_hop, *directions[1].first_hop);
    const std::optional<double> level = d_sum_level.level(d_now);
    for (const int side : { 0, 1 }) {
        hop_levels& levels = directions[side];
        if (levels.direct)
            *levels.direct +=
                level ? d_sides[side].precoder_db : weaker_db - *levels.first_hop;
        levels.first_hop = level.value_or(weaker_db - usual_loss_db);
    }
    d_sums.choose(directions);
    if (!level)
        return false;

    // A terminal counts its demand in the slots that it is being given.
    const double summed = d_sums.expected_bytes();
    double by_sums = 0, by_turns = 0, each = 0;
    for (const int side : { 0, 1 }) {
        const terminal& one = d_sides[side];
        const double alone = one.control.expected_bytes();
        const int bytes = (d_summing ? d_sums : one.control).setting().mcs->bytes();
        const double demand =
            one.report.wanted < link_period - 1 ? one.report.wanted * bytes : HUGE_VAL;
        const int slots = side == 1 ? d_reverse_slots : link_period - d_reverse_slots;
        by_sums += std::min(demand, link_period * summed);
        by_turns += std::min(demand, slots * alone);
        each += alone / 2;
    }
    constexpr double hysteresis = 0.05;   // so that it does not dither
    constexpr double rough_demand = 0.07; // a slot of 16, to which demand is rounded
    const double bar = d_summing ? 1 - hysteresis : 1 + hysteresis;
    return 2 * summed > bar * each && by_sums > (bar - rough_demand) * by_turns;
}

void coordinator::plan_period()
{
    for (const uint8_t senders : { 1, 2, 3 }) {
        const tally count = std::exchange(d_tallies[senders], {});
        control_of({ senders, {} }).learn(count.blocks, count.lost);
    }
    // A setting that ignores the direct link would be jammed by it, and the terminals
    // take D slots to report that they hear each other.
    const bool knows_direct =
        (d_sides[0].report.direct_db && d_sides[1].report.direct_db) ||
        d_now - d_alone_at > d_plan.delay;
    d_up = has_both() && knows_direct;
    if (!d_up)
        return;

    for (const int side : { 0, 1 })
        d_sides[side].control.choose(std::array{ levels_from(side) },
                                     d_sides[side].report.wanted == 1 &&
                                             d_sides[1 - side].report.wanted > 1 &&
                                             !d_summing
                                         ? feedback_reserve_db
                                         : 0);
    d_reverse_slots = share_turns(d_sides[0].report.wanted, d_sides[1].report.wanted);
    d_summing = choose_sums() || d_plan.mode == link_mode::sum;
}

relay_report coordinator::answer(uint16_t number)
{
    d_now++;
    if (!has_both())
        d_alone_at = d_now;
    const uint16_t sent = number + d_plan.delay, ordered = sent + d_plan.delay - 1;
    if (ordered % link_period == 0)
        plan_period();
    relay_report report;
    report.order.setting.mcs = &d_plan.lowest();
    if (d_up) {
        const bool reverse = ordered % link_period >= link_period - d_reverse_slots;
        report.order.senders = d_summing ? slot_order::both : reverse ? 2 : 1;
        report.order.setting = control_of(report.order).setting();
    }
    d_records[ordered % d_records.size()] = { ordered, report.order };

    // Both must hear it, whichever the words are for.
    const auto most =
        static_cast<int>((weakest_db(0) - audible_db) / tdd_report::relay_step_db);
    report.backoff =
        has_both() ? std::clamp(most, 0, order_for(number).setting.relay_backoff) : 0;
    report.level_db = d_sides[sent % 2].level.level(d_now);
    report.alignment_deg = alignment_deg();
    return report;
}

} // namespace gr::ldpcl
