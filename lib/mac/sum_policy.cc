// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/sum_policy.h"
#include <utility>

namespace gr::ldpcl {

sum_policy::sum_policy(end_state& state) : d_state(state)
{
    d_order.value.setting.mcs = &state.plan.lowest();
}

bool sum_policy::accepts(bool from_relay, uint64_t report) const
{
    return !from_relay || relay_report::unpack(report, *d_state.plan.table);
}

report_news sum_policy::hear(const heard_field& field)
{
    const double now = d_state.now;
    if (!field.from_relay) {
        d_other = { terminal_report::unpack(field.report), now };
        return {};
    }
    const relay_report report =
        relay_report::unpack(field.report, *d_state.plan.table).value();
    d_orders[(field.number + d_state.plan.delay - 1) % link_period] = { report.order,
                                                                        now };
    if (report.blocks[side()] != 0)
        d_relay_backoff = report.backoff;

    report_news news{ report.backoff * tdd_report::relay_step_db };
    if (field.number % 2 != side())
        return news;
    news.lateness = report.lateness;
    if (report.lateness)
        return news;
    news.first_hop.emplace(report.level_db);
    d_alignment = { report.alignment_deg, now };
    if (report.level_db)
        d_heard_at = now;
    return news;
}

void sum_policy::hear_block(block_place place, const connection::news& news)
{
    arrived_in(place.slot) += news.heard ? 1 : 0;
}

hop_levels sum_policy::reported() const
{
    const terminal_report other = fresh(d_other);
    return { fresh(d_state.first_hop), other.direct_db, other.relay_db };
}

// A new timing advance counts until the relay has had time to judge it.
bool sum_policy::is_on_time() const
{
    return d_state.now < std::max(d_heard_at, d_state.advance.time) +
                             2 * d_state.plan.delay + link_period;
}

std::optional<grant> sum_policy::begin_slot(uint16_t number, bool can_precode)
{
    const double now = d_state.now;
    const bool on_time = is_on_time();
    const dated<slot_order>& order = d_orders[number % link_period];
    if (!d_state.relay.level(now) || (!on_time && !is_join_request(number, side())) ||
        (order.value.senders == 0 && is_join_request(number, 1 - side())))
        return std::nullopt;

    // An order that was missed is most likely that of a period before.
    const auto is_mine = [&](const dated<slot_order>& one) {
        return now - one.time < 2 * link_period && one.value.includes(side());
    };
    if (std::exchange(d_wanted_period, number / link_period) != number / link_period) {
        d_wanted = d_state.wanted_slots(setting(), true);
        d_own_slots =
            static_cast<int>(std::count_if(d_orders.begin(), d_orders.end(), is_mine));
    }
    const bool sums = order.value.senders == slot_order::both;
    const bool words = on_time && is_mine(order) && (can_precode || !sums);
    if (words) {
        d_order = { order.value, now };
        d_order.value.setting.relay_backoff = d_relay_backoff;
    }
    const terminal_report report{ d_state.direct.level(now),
                                  d_state.relay.level(now),
                                  d_wanted,
                                  std::min<int>(
                                      arrived_in(number - 2 * d_state.plan.delay + 1),
                                      block_place::most_in_slot),
                                  setting().end_backoff,
                                  words && sums };
    return grant{ setting(),
                  report.pack(),
                  words,
                  !d_state.leaving_at,
                  holds_channels(number) ? 1 : 0,
                  on_time };
}

} // namespace gr::ldpcl
