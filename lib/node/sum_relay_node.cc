// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/sum_relay_node.h"
#include "base/vectors.h"
#include "node/fault_advice.h"
#include "node/link_parts.h"
#include "phy/leader_reader.h"
#include <bitset>

namespace gr::ldpcl {

sum_relay_node::sum_relay_node(const mac_plan& plan, int loop_delay, int threads)
    : radio_node(radio_plan_of(plan), { threads, codec_use::at_relay(true), false }),
      d_plan(plan),
      d_mac(plan),
      d_forwarder(radio_plan_of(plan), loop_delay, d_transmitter),
      d_codec(plan),
      d_feedback(plan, d_transmitter.prepare(radio_plan_of(plan).waveform), d_codec),
      d_beacons(plan, from_relay, d_transmitter)
{
    listen_to<leader_reader>(
        radio_plan_of(plan),
        { { from_source, from_destination } },
        listening_schedule{ [](uint16_t) { return true; }, link_patience(plan) },
        plan.delay);
    d_means.fill(std::vector<complex>(d_slots->listener().layout().fft_size));
    d_table.prepare(plan, radio_plan_of(plan).waveform);
}

void sum_relay_node::decode_words(const slot_turn& turn)
{
    const uint16_t number = turn.number;
    slot_receiver& slot = d_slots->listener().slot();
    std::array<uint8_t, 2> blocks{};
    bool can_sum = d_feedback.precoder_for(number) != nullptr &&
                   d_table.codec(from_source) == d_table.codec(from_destination);
    for (const int side : { 0, 1 }) {
        const control* const what = slot.heard(sender_on(side));
        if (what == nullptr)
            continue;
        slot.precode(what->who, d_feedback.weights_of(what->who, number, what->report));
        blocks[side] = what->blocks & (holds_channels(number) ? ~1 : ~0);
        can_sum &= terminal_report::unpack(what->report).precoded;
        if (what->holds == content::end)
            d_answer.holds = content::end;
    }
    slot.settle();
    slot.cancel(from_relay);

    if ((blocks[0] | blocks[1]) == 0 || d_answer.holds == content::end ||
        !d_mac.order_for(number).setting.relayed ||
        (blocks[0] != 0 && blocks[1] != 0 && !can_sum))
        return;
    const sender first = sender_on(blocks[0] != 0 ? 0 : 1);
    d_answer.words = slot.heard(first)->words;
    d_forwarder.decode(turn.place, slot, *d_table.codec(first), blocks);
    d_answer.blocks = d_forwarder.forward(turn.place.lane);
    for (const int side : { 0, 1 })
        d_forwarded[side] = blocks[side] & d_answer.blocks;
}

void sum_relay_node::average(int side, span<const complex> channel)
{
    constexpr int memory = 8; // slots
    std::vector<complex>& mean = d_means[side];
    constexpr float least_likeness = 0.9f; // a turn of 26 degrees
    // A new burst has a new phase.
    const bool jumped = !(inner(channel, mean).real() >
                          least_likeness / 2 * (energy_in(channel) + energy_in(mean)));
    d_counts[side] = jumped ? 1 : std::min(d_counts[side] + 1, memory);
    const float share = 1.0f / static_cast<float>(d_counts[side]);
    for (size_t column = 0; column < mean.size(); column++)
        mean[column] = (1 - share) * mean[column] + share * channel[column];
}

void sum_relay_node::measure(uint16_t number)
{
    const slot_receiver& slot = d_slots->listener().slot();
    int heard = 0;
    for (const int side : { 0, 1 })
        if (const control* const what = slot.heard(sender_on(side))) {
            heard++;
            average(side, slot.channel(what->who));
            d_mac.hear(side,
                       number,
                       terminal_report::unpack(what->report),
                       slot.level_db(what->who).value_or(NAN),
                       static_cast<int>(std::bitset<8>(what->blocks).count()));
        }
    const precoder* const weights = d_feedback.precoder_for(number);
    if (heard < 2 || weights == nullptr || slot.hit().any())
        return;
    const auto [degrees, level_db] =
        weights->judge({ slot.channel(from_source), slot.channel(from_destination) },
                       (slot.noise(from_source) + slot.noise(from_destination)) / 2);
    d_mac.hear_alignment(
        { level_db, degrees, { weights->power_db(0), weights->power_db(1) } });
}

void sum_relay_node::begin(slot_turn& turn)
{
    const uint16_t number = turn.number;
    d_feedback.forget_before(number);
    d_answer = {
        from_relay, content::idle, 0, static_cast<uint16_t>(number + d_plan.delay)
    };
    d_answer.delay = d_plan.delay;
    d_answer.words = d_codec.id_of(d_plan.lowest());
    d_forwarded = {};
    d_transmitter.self_interference().admit(d_slots->listener(), samples());
    if (d_slots->heard())
        hand_over(d_slots->listener(), turn);
}

// It has one lane, so the node is this slot's alone.
void sum_relay_node::decode(const slot_turn& turn)
{
    decode_words(turn);
    measure(turn.number);
    turn.heard->measure();
}

void sum_relay_node::time_terminals(const slot_turn& turn)
{
    // Samples after the relay's own echo. A terminal then hears its echo about as far
    // before the relay.
    constexpr int arrival = 4;
    slot_listener& listener = d_slots->listener();
    const double due = d_slots->timing_after(0).start + arrival;
    std::array<bool, 2> heard{};
    for (const int side : { 0, 1 }) {
        const sender who = sender_on(side);
        heard[side] = turn.heard != nullptr && turn.heard->slot().heard(who) != nullptr;
        if (heard[side] && d_lateness[side].measure(*turn.heard, due))
            listener.model().forget_channel(who);
    }
    d_transmitter.self_interference().study(listener, samples());
    for (const int side : { 0, 1 })
        if (!heard[side] && is_join_request(turn.number, side))
            if (const auto found = d_lateness[side].search(listener, samples(), due))
                d_lateness[side].note(*found);
}

burst_parts sum_relay_node::answer(const slot_turn& turn)
{
    const uint16_t number = turn.number;
    time_terminals(turn);
    relay_report report = d_mac.answer(number);
    report.blocks = d_forwarded;
    report.lateness = d_lateness[d_answer.number % 2].report();
    if (holds_channels(d_answer.number) && d_answer.holds != content::end &&
        d_mac.has_both()) {
        d_feedback.write(d_means,
                         d_answer.number,
                         d_mac.weakest_db(report.backoff),
                         d_transmitter.word(0));
        d_answer.blocks |= 1;
    }
    if (d_answer.blocks != 0)
        d_answer.holds = content::word;
    d_answer.report = report.pack(*d_plan.table);

    const auto is_awaited = [&](int side) {
        return !d_mac.has(side) && is_join_request(d_answer.number, side);
    };
    const bool silent = (is_awaited(0) || is_awaited(1)) && !d_forwarder.is_probing();
    relay_sender::target where =
        d_forwarder.aim(d_slots->timing_after(d_plan.delay), d_slots->listener());
    d_beacons.count_slot(turn.heard != nullptr);
    if (const auto beacon = d_beacons.in(d_answer.number)) {
        d_answer = *beacon;
        where.place.waveform = d_beacons.waveform();
    }
    return d_forwarder.send(silent ? std::nullopt : std::optional(d_answer),
                            where,
                            amplitude_of(report.backoff * tdd_report::relay_step_db));
}

void sum_relay_node::describe(double /*sample_rate*/, radio_status& status) const
{
    d_forwarder.describe(slots().listener(), status);
    status.alignment_deg = d_mac.alignment_deg();
    advise_of_clipping(slots().listener(), status);
}

} // namespace gr::ldpcl
