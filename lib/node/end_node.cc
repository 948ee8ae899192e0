// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/end_node.h"
#include "base/random.h"
#include "node/fault_advice.h"
#include "node/link_parts.h"
#include "phy/leader_reader.h"

namespace gr::ldpcl {

end_node::end_node(
    const mac_plan& plan, bool is_source, traffic kind, uint32_t identity, int threads)
    : radio_node(radio_plan_of(plan),
                 { threads, codec_use::at_end(false), plan.mode == link_mode::turns }),
      d_plan(plan),
      d_self(is_source ? from_source : from_destination),
      d_peer(is_source ? from_destination : from_source),
      d_lead(plan.lead()),
      d_layout(d_transmitter.prepare(radio_plan_of(plan).waveform)),
      d_beacons(plan, d_self, d_transmitter),
      d_mac(plan, is_source, kind, identity),
      d_blocks(radio_plan_of(plan), d_peer, lanes()),
      d_codec(plan),
      d_points(plan.slot_blocks * d_layout.n),
      d_lanes(lanes())
{
    d_table.prepare(plan, radio_plan_of(plan).waveform);
    audience whom{ { 0, 1 }, [this](const control& what, int /*waveform*/) {
                      return what.who != d_self &&
                             d_mac.policy().accepts(what.who == from_relay, what.report);
                  } };
    if (plan.mode != link_mode::turns) {
        d_sums.emplace(plan, d_self, d_layout, d_codec);
        d_transmitter.cancel_self_interference(plan.delay, 0);
        whom.pilot_sets = { from_relay, d_peer };
        whom.sought = 1;
    } else {
        d_mac.streams().use_cosets(d_harq.emplace(plan));
    }
    const listening_schedule turns{ [this](uint16_t number) {
                                       return d_mac.policy().listens(number) &&
                                              (!d_sums || d_sums->can_hear(number));
                                   },
                                    link_patience(plan) };
    if (d_layout.leader() == d_self)
        listen_to<leader_reader>(radio_plan_of(plan), whom, turns, d_lead);
    else
        listen_to<slot_reader>(radio_plan_of(plan), whom, turns);
}

// It answers an end of another table all the same, or that one would never learn of it.
bool end_node::follows(const control& what, int waveform)
{
    const bool found = d_table.find(what, waveform);
    if (what.who != d_peer || d_sums)
        return found;
    d_peers_table = !found && d_table.tables_differ() ? d_table.mismatch() : "";
    return found || !d_peers_table.empty();
}

const std::string& end_node::mismatch() const
{
    return d_peers_table.empty() ? d_table.mismatch() : d_peers_table;
}

void end_node::pass_time(const slot_turn* turn)
{
    if (turn != nullptr) {
        const slot_timing& now = turn->following;
        d_heard_until = now.first_sample();
        d_mac.set_time(now.start / d_plan.sample_rate);
    } else if (!d_slots->locked()) {
        d_mac.set_time(static_cast<double>(samples().first()) / d_plan.sample_rate);
    }
}

// Two terminals may send the same data at once. Their words must still be independent, or
// the sum would have neither the power nor the shape that the relay expects.
void end_node::whiten_apart(sender who, block_place place, span<uint8_t> payload) const
{
    if (d_sums && who == from_destination)
        random_bits(8, place.slot, place.index).scramble(payload.data(), payload.size());
}

//! Returns whether the MAC believed it.
bool end_node::hand_on(const received_block& block)
{
    const block_place place{ block.slot, static_cast<int>(block.index) };
    const span<uint8_t> payload =
        d_codec.payload_of(*block.codec->split->book(), block.point);
    whiten_apart(d_peer, place, payload);
    return !payload.empty() && d_mac.hear_block(place, payload);
}

void end_node::ask_for_cosets(const received_block& block)
{
    if (!d_harq)
        return;
    const block_place place{ block.slot, static_cast<int>(block.index) };
    if (const auto request =
            d_harq->keep(place,
                         block.codec->split,
                         block.look,
                         block.resolved ? block.relayed : span<const int32_t>()))
        d_mac.streams().ask_for(place, *request);
}

//! Hands the blocks that were released to the MAC.
void end_node::deliver()
{
    while (const auto block = d_blocks.next_of_any())
        if (!block->is_taken && !(block->decoded && hand_on(*block)))
            ask_for_cosets(*block);
}

// How much the end's word disturbs the relay's depends on how the two channels' peaks
// meet. So the relay's level is the one that would give its true SINR over flat paths.
heard_level end_node::level_of(const slot_receiver& slot, sender who) const
{
    if (who == d_peer || slot.heard(d_peer) == nullptr || slot.hit().any())
        return { slot.level_db(who).value_or(NAN) };
    const span<const complex> relay = slot.channel(who), other = slot.channel(d_peer);
    const float level = slot.clean_noise(who);
    float missed = 0, count = 0;
    for (size_t column = 0; column < relay.size(); column++)
        if (const float power = power_of(relay[column]); power > 0) {
            const float noise = power_of(other[column]) + level;
            missed += noise / (power + noise);
            count++;
        }
    const double beside = 1 + std::pow(10, slot.sinr_db(d_peer) / 10);
    return { std::min(10 * std::log10((double{ count } / missed - 1) * beside),
                      slot.sinr_db(who) + 2),
             beside };
}

bool end_node::can_read_ahead(uint16_t number, size_t /*open*/) const
{
    return d_mac.policy().is_announced(number);
}

// A link that seems direct releases the blocks that the relay's words would resolve.
bool end_node::can_begin_ahead() const
{
    const control* const relay =
        d_slots->heard() ? d_slots->listener().slot().heard(from_relay) : nullptr;
    return relay == nullptr || relay->blocks == 0 ||
           !d_mac.policy().is_direct(static_cast<int>(lanes()));
}

void end_node::begin(slot_turn& turn)
{
    lane_state& own = d_lanes[turn.place.lane] = {};
    own.sending = d_slots->timing_after(d_lead);
    if (d_sums)
        d_sums->feedback().forget_before(turn.number);
    if (!d_slots->heard())
        return;
    slot_receiver& slot = d_slots->listener().slot();
    const word_mixture mixture =
        d_sums ? d_sums->prepare(turn.number, slot, d_transmitter.self_interference())
               : word_mixture{};
    hand_over(d_slots->listener(), turn);
    const control* const other = slot.heard(d_peer);
    own.has_words = d_peers_table.empty() &&
                    (mixture.other != 0 || (other != nullptr && other->blocks != 0));
    if (own.has_words)
        d_blocks.begin(turn.place.lane, slot, d_table, mixture);
}

void end_node::decode(const slot_turn& turn)
{
    lane_state& own = d_lanes[turn.place.lane];
    slot_receiver& slot = turn.heard->slot();
    if (!d_sums) {
        slot.skim();
        slot.settle();
    }
    if (own.has_words)
        d_blocks.decode(turn.place);
    for (const sender who : { from_relay, d_peer })
        if (const control* const what = slot.heard(who);
            what != nullptr && !what->is_probe())
            own.fields[who == from_relay ? 0 : 1] = { turn.number,
                                                      who == from_relay,
                                                      what->report,
                                                      level_of(slot, who),
                                                      what->holds == content::end };
    turn.heard->measure();
}

//! Tells the MAC what the slot held.
void end_node::hear(const slot_turn& turn)
{
    const lane_state& own = d_lanes[turn.place.lane];
    d_blocks.waiting().release_before(turn.number);
    deliver();
    if (own.has_words)
        d_blocks.end(turn.place.lane);
    for (const std::optional<heard_field>& field : own.fields)
        if (field)
            d_mac.hear(*field);
    if (d_sums && own.fields[0])
        d_sums->follower().add(turn.heard->timing(),
                               d_slots->timing_after(0),
                               turn.heard->slot().channel(from_relay));
    if (!d_sums) // what came directly need not wait for the relay
        d_blocks.waiting().offer(
            turn.number, [&](const received_block& block) { return hand_on(block); });
    if (d_mac.policy().is_direct(0))
        d_blocks.waiting().release_all();
    d_blocks.waiting().release_before(turn.number + 1);
    deliver();
    d_mac.settle(turn.number);
}

//! Gives the transmitter the MAC's blocks, whose points stay in \p points.
control end_node::fill_slot(uint16_t number, const grant& given, span<int32_t> points)
{
    const codebook& book = *given.setting.mcs->words->book();
    control what{ d_self, content::idle, 0, number };
    what.delay = d_plan.delay;
    what.words = d_codec.id_of(*given.setting.mcs);
    what.report = given.report;
    for (int index = given.first_block;
         index < d_plan.slot_blocks && given.words && !given.ends;
         index++) {
        const span<uint8_t> payload = d_codec.blank(book);
        if (!d_mac.make_block({ number, index }, payload))
            break;
        whiten_apart(d_self, { number, index }, payload);
        d_codec.encode(
            book, points.subspan(index * d_layout.n), d_transmitter.word(index));
        what.blocks |= 1 << index;
    }
    what.holds = given.ends         ? content::end
                 : what.blocks != 0 ? content::word
                                    : content::idle;
    return what;
}

burst_parts end_node::answer(const slot_turn& turn)
{
    hear(turn);
    d_beacons.count_slot(turn.heard != nullptr);
    const uint16_t number = turn.number + d_lead;
    slot_timing timing = d_lanes[turn.place.lane].sending;
    if (!d_sums) {
        const std::optional<grant> given = d_mac.begin_slot(number);
        timing.start -= d_mac.advance();
        if (d_mac.has_one_antenna())
            d_transmitter.bursts().keep_short(!d_mac.policy().listens(number - 1));
        if (!given)
            return d_transmitter.bursts().close();
        if (!d_transmitter.is_free_at(timing))
            return {};
        if (const auto beacon = d_beacons.in(number))
            return d_transmitter.send(*beacon, { d_beacons.waveform(), timing });
        return d_transmitter.send(
            fill_slot(number, *given, d_points),
            { d_layout.waveform,
              timing,
              amplitude_of(given->setting.end_backoff * tdd_report::end_step_db) });
    }

    channel_feedback& feedback = d_sums->feedback();
    const span<int32_t> points = d_sums->begin_slot(number);
    const std::optional<grant> given =
        d_mac.begin_slot(number, feedback.precoder_for(number) != nullptr);
    const auto clock = d_sums->follower().at(timing, d_mac.advance());
    if (clock && !given) // a new burst would have a new phase
        return d_transmitter.bursts().skip(clock->timing.first_sample() +
                                           d_layout.body());
    if (!clock || !given || !d_transmitter.is_free_at(clock->timing))
        return {};
    const control what = fill_slot(number, *given, points);
    d_sums->keep(what, given->on_time);
    return d_transmitter.send(what,
                              { d_layout.waveform,
                                clock->timing,
                                1,
                                d_slots->listener().model().of(d_self).distortion.image(),
                                feedback.weights_of(d_self, number, what.report),
                                clock->rotation });
}

void end_node::describe(double /*sample_rate*/, radio_status& status) const
{
    const slot_listener& listener = slots().listener();
    d_blocks.describe(status);
    status.ended = d_mac.is_finished();
    status.alignment_deg = d_mac.policy().alignment_deg();
    if (d_sums)
        status.cancellation_db = ratio_db(*listener.model().levels(d_self).power,
                                          *listener.model().levels(from_relay).noise);
    advise_of_clipping(listener, status);
}

link_status end_node::link() const
{
    const auto over_band = [this](std::optional<double> db) {
        return db ? std::optional(*db - 10 * std::log10(d_layout.concentration())) : db;
    };
    link_status all = d_mac.status();
    all.first_hop_band_db = over_band(all.first_hop_db);
    all.direct_band_db = over_band(all.direct_db);
    all.second_hop_band_db = over_band(all.second_hop_db);
    return all;
}

} // namespace gr::ldpcl
