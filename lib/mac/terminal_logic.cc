// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/terminal_logic.h"

#include <utility>

namespace gr::ldpcl {

terminal_logic::terminal_logic(const link_plan& plan,
                               bool is_source,
                               traffic kind,
                               uint32_t node)
    : session(plan, is_source, kind, node)
{
}

bool terminal_logic::is_fresh(double time) const
{
    return d_now - time < level_meter::patience;
}

void terminal_logic::hear_relay(uint16_t number,
                                const relay_report& report,
                                heard_level level,
                                bool ends)
{
    d_relay.add(
        d_now,
        nominal_db(level.db, report.backoff * turn_report::relay_step_db, level.beside));
    d_orders[(number + d_plan.delay - 1) % link_period] = { report.order, d_now };
    if (report.blocks[side()] != 0)
        d_relay_backoff = report.backoff;
    if (ends)
        hear_end();
    if (number % 2 != side())
        return;
    if (report.lateness && hear_lateness(*report.lateness)) // until that has been judged
        d_on_time_until = d_now + 2 * d_plan.delay + link_period;
    if (report.lateness)
        return;
    d_first_hop = { report.level_db, d_now };
    d_alignment = { report.alignment_deg, d_now };
    if (report.level_db)
        d_on_time_until = d_now + 2 * d_plan.delay + link_period;
}

void terminal_logic::hear_other(const terminal_report& report, double level_db, bool ends)
{
    d_direct.add(d_now, nominal_db(level_db, 0));
    d_other = { report, d_now };
    if (ends)
        hear_end();
}

void terminal_logic::hear_block(block_place place, span<uint8_t> payload)
{
    if (take_block(place, payload).heard)
        d_arrived[place.slot % d_arrived.size()]++;
}

void terminal_logic::settle(uint16_t number)
{
    d_connection.settle(number - d_plan.delay);
    d_arrived[(number + 1) % d_arrived.size()] = 0;
}

hop_levels terminal_logic::reported() const
{
    const terminal_report other =
        is_fresh(d_other.time) ? d_other.value : terminal_report{};
    return { is_fresh(d_first_hop.time) ? d_first_hop.value : std::nullopt,
             other.direct_db,
             other.relay_db };
}

bool terminal_logic::is_up() const { return is_fresh(d_ordered_at); }

std::optional<double> terminal_logic::alignment_deg() const
{
    return is_fresh(d_alignment.time) ? d_alignment.value : std::nullopt;
}

std::optional<terminal_logic::sending> terminal_logic::begin_slot(uint16_t number,
                                                                  bool can_precode)
{
    const bool on_time = d_now < d_on_time_until;
    const dated<slot_order>& order = d_orders[number % link_period];
    if (!d_relay.level(d_now) || (!on_time && !is_knock(number, side())) ||
        (order.value.senders == 0 && is_knock(number, 1 - side())))
        return std::nullopt;
    // An order that was missed is most likely that of a period before.
    const auto is_mine = [&](const dated<slot_order>& one) {
        return d_now - one.time < 2 * link_period && one.value.includes(side());
    };
    if (std::exchange(d_wanted_period, number / link_period) != number / link_period) {
        d_wanted = wanted_slots(true);
        d_own_slots =
            static_cast<int>(std::count_if(d_orders.begin(), d_orders.end(), is_mine));
    }
    const bool sums = order.value.senders == slot_order::both;
    const bool words = on_time && is_mine(order) && (can_precode || !sums);
    if (words) {
        d_order = order.value;
        d_order.setting.relay_backoff = d_relay_backoff;
        d_ordered_at = d_now;
        d_takes_data = !is_leaving();
        open_slot(number);
    }
    const uint16_t judged = number - 2 * d_plan.delay + 1;
    const terminal_report report{ d_direct.level(d_now),
                                  d_relay.level(d_now),
                                  d_wanted,
                                  std::min<int>(d_arrived[judged % d_arrived.size()], 3),
                                  d_order.setting.end_backoff,
                                  words && sums };
    return sending{ d_order.setting, report, words, on_time, is_leaving() };
}

link_status terminal_logic::status() const
{
    link_status all = session::status();
    all.summing = is_up() && d_order.senders == slot_order::both;
    return all;
}

} // namespace gr::ldpcl
