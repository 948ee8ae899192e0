// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/session.h"

#include <fmt/format.h>

#include <cmath>
#include <utility>

namespace gr::ldpcl {
namespace {

const char* name_of(traffic kind)
{
    return kind == traffic::packets   ? "packets"
           : kind == traffic::one_way ? "bytes one way"
                                      : "bytes both ways";
}

} // namespace

session::session(const link_plan& plan, bool is_source, traffic kind, uint32_t node)
    : d_plan(plan), d_is_source(is_source), d_connection(node, kind)
{
}

void session::send_packet(span<const uint8_t> packet)
{
    // About a round trip, which TCP needs to ride out a block that is sent again.
    // Of the air that it would get on asking; and never less than a few packets.
    const double slots = 0.12 * d_plan.sample_rate / d_plan.slot_length;
    const double share = std::max(d_own_slots, link_period / 2) / double{ link_period };
    const double most =
        std::max(slots * share * block_place::in_slot * setting().step->bytes(), 4000.0);
    // IP's longest datagram comes all at once, in fragments, and is lost with any one.
    constexpr size_t burst = 72 << 10; // with each fragment's header
    if (d_connection.backlog() == 0)
        d_burst_left = burst;
    const bool in_burst = packet.size() <= d_burst_left;
    d_burst_left -= std::min(packet.size(), d_burst_left);
    if ((!in_burst && static_cast<double>(d_connection.backlog()) > most) ||
        !d_connection.send_packet(packet))
        d_dropped++;
}

void session::set_time(double seconds)
{
    d_now = std::max(d_now, seconds * d_plan.sample_rate / d_plan.slot_length);
    if (d_is_source && !d_alive_at) // a destination waits for as long as it takes
        d_alive_at = d_now;
    if (d_connection.kind() != traffic::packets)
        watch();
}

bool session::is_complete() const
{
    const bool both = d_connection.kind() == traffic::both_ways;
    return (d_connection.all_confirmed() || (!d_is_source && !both)) &&
           (d_connection.all_delivered() || (d_is_source && !both));
}

void session::watch()
{
    const bool complete = is_complete(), both = d_connection.kind() == traffic::both_ways;
    const double quiet =
        (d_now - d_alive_at.value_or(d_now)) * d_plan.slot_length / d_plan.sample_rate;
    const bool down = d_plan.timeout > 0 && quiet > d_plan.timeout;
    if (!complete && d_failure.empty()) {
        if (d_connection.is_broken())
            d_failure = fmt::format("the {} started again",
                                    d_is_source ? "destination" : "source");
        else if (down)
            d_failure = fmt::format("the link was down for {:g} s", d_plan.timeout);
        else if (d_heard_end && !d_is_source)
            d_failure = "the source gave up";
    }
    const bool failed = !d_failure.empty();
    constexpr double linger = 10; // seconds, for a source whose leaving was not heard
    // With bytes both ways, a farewell confirms the other's stream, so one that has
    // failed gives none.
    if (both ? failed || d_heard_end
             : !d_is_source &&
                   (failed || d_heard_end || down || (complete && quiet > linger)))
        d_leaving_at = d_now;
    // A farewell lasts long enough to be heard through the relay.
    else if ((both || d_is_source) && !d_leaving_at && (complete || failed))
        d_leaving_at = d_now + 3 * d_plan.delay + link_period;
}

void session::hear_end()
{
    if (d_connection.kind() != traffic::both_ways)
        d_heard_end |= d_alive_at.has_value(); // or it is an earlier stream's
    else if (d_connection.all_delivered() && !is_leaving())
        d_heard_end = d_connection.confirm_all();
}

bool session::hear_lateness(int samples)
{
    // Reports of the old timing keep coming for a round trip.
    if (d_now - d_advanced_at <=
        (d_plan.half_duplex ? 4 : 2) * d_plan.delay + 2 * link_period + 4)
        return false;
    d_advance = std::clamp(d_advance + samples, -1000, 1000);
    d_advanced_at = d_now;
    return true;
}

connection::news session::take_block(block_place place, span<uint8_t> payload)
{
    const connection::news news =
        d_connection.take_block(place, payload, setting().step->bytes());
    if (news.foreign)
        d_failure = fmt::format("the other end carries {}, not {}",
                                name_of(*news.foreign),
                                name_of(d_connection.kind()));
    const bool sends = d_is_source || d_connection.kind() == traffic::both_ways;
    const bool can_send = is_up() || d_connection.backlog() == 0;
    if (sends && d_alive_at ? news.progress && can_send : news.heard)
        d_alive_at = d_now;
    return news;
}

// What it used and half of what waits. Demand rises at once, and falls slowly.
int session::wanted_slots(bool could_send)
{
    const double waiting =
        could_send ? static_cast<double>(d_connection.backlog()) / setting().step->bytes()
                   : 0;
    const double slots =
        (std::exchange(d_used_blocks, 0) + waiting / 2) / block_place::in_slot;
    d_demand =
        std::min<double>(std::max(slots, d_demand + (slots - d_demand) / 8), link_period);
    return std::clamp(static_cast<int>(std::ceil(d_demand)), 1, link_period - 1);
}

bool session::open_slot(uint16_t number)
{
    d_turn_opens = std::exchange(d_period, number / link_period) != number / link_period;
    return d_owes_feedback = d_turn_opens;
}

// A turn's first block has the feedback, and so has any of that slot with nothing else.
bool session::make_block(block_place place, span<uint8_t> payload)
{
    const bool feedback =
        std::exchange(d_owes_feedback, false) ||
        (d_turn_opens && (!d_takes_data || d_connection.backlog() == 0));
    const connection::contents made =
        d_connection.make_block(place, { feedback, d_takes_data }, payload);
    d_used_blocks += made.data ? 1 : 0;
    return made.data || made.feedback;
}

link_status session::status() const
{
    const link_setting& way = setting();
    const hop_levels levels = reported();
    link_status all;
    all.seconds = d_now * d_plan.slot_length / d_plan.sample_rate;
    all.up = is_up();
    all.complete = is_complete();
    all.failure = d_failure;
    all.preset = way.step->words->book()->name();
    all.split = way.relayed ? way.step->words->name() : "";
    all.rate = way.step->words->book()->rate();
    all.backoff_db = way.end_backoff * turn_report::end_step_db;
    all.relay_backoff_db = way.relay_backoff * turn_report::relay_step_db;
    all.first_hop_db = levels.first_hop;
    all.direct_db = levels.direct;
    all.second_hop_db = levels.second_hop;
    all.turns = d_own_slots;
    all.confirmed_bytes = d_connection.confirmed();
    all.acknowledged_bytes = d_connection.acknowledged();
    all.delivered_bytes = d_connection.delivered();
    all.resent_blocks = d_connection.resent_blocks();
    all.dropped_packets = d_dropped;
    return all;
}

} // namespace gr::ldpcl
