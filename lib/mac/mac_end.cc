// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/mac_end.h"
#include "mac/sum_policy.h"
#include "mac/tdd_policy.h"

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

mac_end::mac_end(const mac_plan& plan, bool is_source, traffic kind, uint32_t node)
    : d_state(plan, is_source, kind, node)
{
    if (plan.mode == link_mode::turns)
        d_policy = std::make_unique<tdd_policy>(d_state);
    else
        d_policy = std::make_unique<sum_policy>(d_state);
}

//! In bytes, of the air that it would get on asking.
uint64_t mac_end::queue_limit() const
{
    constexpr double least = 4000; // a few packets
    const mac_plan& plan = d_state.plan;
    const double share = std::max(1.0 * d_policy->own_slots() / plan.period(), 0.5);
    return static_cast<uint64_t>(
        std::max(plan.slots_in(d_queue_seconds) * share * plan.slot_blocks *
                     d_policy->setting().mcs->bytes(),
                 least));
}

void mac_end::send_packet(span<const uint8_t> packet)
{
    // IP's longest datagram comes all at once, in fragments, and is lost with any one.
    constexpr size_t burst = 72 << 10; // with each fragment's header
    if (packet.size() > connection::longest_packet)
        return count_drop();
    if (d_state.backlog() == 0)
        d_burst_left = burst;
    const bool in_burst = packet.size() <= d_burst_left;
    d_burst_left -= std::min(packet.size(), d_burst_left);
    const uint64_t before = d_state.queue.bytes();
    d_state.queue.push(packet, d_state.now);
    if (!in_burst && before > queue_limit())
        d_dropped += d_state.queue.shorten_to(before);
}

// IP's users have sent it again by then, or have no use for it. Other packets are kept.
void mac_end::drop_stale()
{
    constexpr double least_seconds = 1; // TCP's first timeout
    constexpr int round_trips = 8;      // for a slow link's repeats
    const mac_plan& plan = d_state.plan;
    const double lifetime = std::max<double>(plan.slots_in(least_seconds),
                                             round_trips * round_trip_delays *
                                                 std::max(plan.delay, link_period));
    d_stale += d_state.queue.drop_before(d_state.now - lifetime -
                                         plan.slots_in(d_queue_seconds));
    d_stale += d_state.streams.drop_stale(d_state.now - lifetime);
}

//! Until so many \p bytes wait in it. What is in the stream can no longer be passed.
void mac_end::feed_stream(size_t bytes)
{
    while (d_state.streams.backlog() < bytes &&
           d_state.streams.has_room_for_any_packet()) {
        const std::optional<fair_queue::packet> one = d_state.queue.pop();
        if (!one)
            return;
        const bool express = one->flow.urgent || (one->sparse && one->flow.is_ip());
        d_state.streams.send_packet(one->bytes, { one->flow, express, d_state.now });
    }
}

void mac_end::set_time(double seconds)
{
    d_state.now = std::max(d_state.now, d_state.plan.slots_in(seconds));
    if (d_state.is_source && !d_alive_at) // a destination waits for as long as it takes
        d_alive_at = d_state.now;
    if (d_state.streams.kind() != traffic::packets)
        watch();
    else
        drop_stale();
}

bool mac_end::is_complete() const
{
    const bool both = d_state.streams.kind() == traffic::both_ways;
    return (d_state.streams.all_confirmed() || (!d_state.is_source && !both)) &&
           (d_state.streams.all_delivered() || (d_state.is_source && !both));
}

void mac_end::watch()
{
    const bool complete = is_complete(),
               both = d_state.streams.kind() == traffic::both_ways;
    const double quiet = (d_state.now - d_alive_at.value_or(d_state.now)) *
                         d_state.plan.slot_length / d_state.plan.sample_rate;
    const bool down = d_state.plan.timeout > 0 && quiet > d_state.plan.timeout;
    if (!complete && d_failure.empty()) {
        if (d_state.streams.is_broken())
            d_failure = fmt::format("the {} started again",
                                    d_state.is_source ? "destination" : "source");
        else if (down)
            d_failure = fmt::format("the link was down for {:g} s", d_state.plan.timeout);
        else if (d_heard_end && !d_state.is_source)
            d_failure = "the source gave up";
    }
    const bool failed = !d_failure.empty();
    constexpr double linger = 10; // seconds, for a source whose leaving was not heard
    // With bytes both ways, a farewell confirms the other's stream, so one that has
    // failed gives none.
    if (both ? failed || d_heard_end
             : !d_state.is_source &&
                   (failed || d_heard_end || down || (complete && quiet > linger)))
        d_state.leaving_at = d_state.now;
    // A farewell lasts long enough to be heard through the relay.
    else if ((both || d_state.is_source) && !d_state.leaving_at && (complete || failed))
        d_state.leaving_at = d_state.now + 3 * d_state.plan.delay + link_period;
}

void mac_end::hear_end()
{
    if (d_state.streams.kind() != traffic::both_ways)
        d_heard_end |= d_alive_at.has_value(); // or it is an earlier stream's
    else if (d_state.streams.all_delivered() && !d_state.leaving_at)
        d_heard_end = d_state.streams.confirm_all();
}

void mac_end::hear_lateness(int samples)
{
    constexpr int most = 1000;     // samples: what a report can hold
    constexpr int spare_slots = 4; // in which the relay repeats each report
    // Reports of the old timing keep coming for a round trip.
    if (d_state.now - d_state.advance.time >
        (d_state.plan.half_duplex ? 4 : 2) * d_state.plan.delay + 2 * link_period +
            spare_slots)
        d_state.advance = { std::clamp(advance() + samples, -most, most), d_state.now };
}

void mac_end::hear(const heard_field& field)
{
    const report_news news = d_policy->hear(field);
    (field.from_relay ? d_state.relay : d_state.direct)
        .add(d_state.now,
             nominal_db(field.level.db, news.backoff_db, field.level.beside));
    if (news.first_hop)
        d_state.first_hop = { *news.first_hop, d_state.now };
    if (news.lateness)
        hear_lateness(*news.lateness);
    if (field.ends)
        hear_end();
}

bool mac_end::hear_block(block_place place, span<uint8_t> payload)
{
    const connection::news news =
        d_state.streams.take_block(place, payload, d_policy->setting().mcs->bytes());
    if (news.foreign)
        d_failure = fmt::format("the other end carries {}, not {}",
                                name_of(*news.foreign),
                                name_of(d_state.streams.kind()));
    const bool sends = d_state.is_source || d_state.streams.kind() == traffic::both_ways;
    const bool can_send = d_policy->is_up() || d_state.streams.backlog() == 0;
    if (sends && d_alive_at ? news.progress && can_send : news.heard)
        d_alive_at = d_state.now;
    d_policy->hear_block(place, news);
    return news.heard;
}

void mac_end::settle(uint16_t number)
{
    d_state.streams.settle(number - (d_policy->is_direct(0) ? 0 : d_state.plan.delay));
    d_policy->end_slot(number);
}

std::optional<grant> mac_end::begin_slot(uint16_t number, bool can_precode)
{
    std::optional<grant> given = d_policy->begin_slot(number, can_precode);
    if (!given)
        return given;
    given->ends = d_state.leaving_at.has_value();
    d_for_relay = given->for_relay;
    if (given->words && !d_for_relay) {
        d_takes_data = given->takes_data;
        const int period = number / d_state.plan.period();
        d_opens_period = std::exchange(d_period, period) != period;
        d_owes_feedback = d_opens_period;
    }
    return given;
}

// A period's first block has the feedback, and so has any of that slot with nothing else.
bool mac_end::make_block(block_place place, span<uint8_t> payload)
{
    if (d_for_relay) {
        d_state.used += static_cast<double>(payload.size());
        return d_state.streams.make_block_for_relay(place, payload);
    }
    if (d_takes_data)
        feed_stream(payload.size());
    const bool feedback =
        std::exchange(d_owes_feedback, false) ||
        (d_opens_period && (!d_takes_data || d_state.streams.backlog() == 0 ||
                            d_state.streams.owes_feedback()));
    const uint64_t waiting = d_state.streams.backlog();
    const connection::contents made = d_state.streams.make_block(
        place, { feedback, d_takes_data }, payload, d_policy->setting().mcs);
    constexpr uint64_t header = 16; // bytes, with a share of the feedback
    if (made.data)
        d_state.used += static_cast<double>(
            d_state.streams.backlog() > 0
                ? payload.size()
                : std::min<uint64_t>(waiting + header, payload.size()));
    return made.data || made.feedback;
}

link_status mac_end::status() const
{
    const link_setting& way = d_policy->setting();
    const hop_levels levels = d_policy->reported();
    link_status all;
    all.seconds = d_state.now * d_state.plan.slot_length / d_state.plan.sample_rate;
    all.up = d_policy->is_up();
    all.complete = is_complete();
    all.failure = d_failure;
    all.preset = way.mcs->words->book()->name();
    all.split = way.relayed ? way.mcs->words->name() : "";
    all.rate = way.mcs->words->book()->rate();
    all.backoff_db = way.end_backoff * tdd_report::end_step_db;
    all.relay_backoff_db = way.relay_backoff * tdd_report::relay_step_db;
    all.first_hop_db = levels.first_hop;
    all.direct_db = levels.direct;
    all.second_hop_db = levels.second_hop;
    all.turns = d_policy->own_slots() * link_period / d_state.plan.period();
    all.summing = d_policy->is_summing();
    all.confirmed_bytes = d_state.streams.confirmed();
    all.acknowledged_bytes = d_state.streams.acknowledged();
    all.delivered_bytes = d_state.streams.delivered();
    all.resent_blocks = d_state.streams.resent_blocks();
    all.coset_repeats = d_state.streams.coset_repeats();
    all.dropped_packets = d_dropped;
    all.stale_packets = d_stale;
    return all;
}

} // namespace gr::ldpcl
