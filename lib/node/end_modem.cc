// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/end_modem.h"

#include "base/random.h"
#include "node/fault_advice.h"

namespace gr::ldpcl {

end_modem::end_modem(const link_plan& plan,
                     bool is_source,
                     std::unique_ptr<session> logic)
    : d_plan(plan),
      d_self(is_source ? from_source : from_destination),
      d_peer(is_source ? from_destination : from_source),
      d_lead(plan.delay - 1),
      d_blocks(radio_plan_of(plan), d_peer),
      d_layout(radio_plan_of(plan).waveform, ladder().front().words->book()->n()),
      d_writer(d_layout),
      d_bursts(plan.sample_rate, d_layout.length()),
      d_word(d_layout.n),
      d_session(std::move(logic))
{
}

void end_modem::listen_to(std::unique_ptr<slot_stream> slots)
{
    d_slots = std::move(slots);
    prepare_ladder(d_slots->table(), d_layout.waveform);
}

// Two terminals may send the same data at once. Their words must still be independent, or
// the sum would have neither the power nor the shape that the relay expects.
void end_modem::whiten_apart(sender who, block_place place, span<uint8_t> payload) const
{
    if (d_layout.waveform == 3 && who == from_destination)
        random_bits(8, place.slot, place.index).scramble(payload.data(), payload.size());
}

void end_modem::deliver()
{
    while (const auto block = d_blocks.next()) {
        const span<uint8_t> payload =
            d_codec.payload_of(*block->codec->split->book(), block->point);
        if (payload.empty())
            continue;
        whiten_apart(d_peer, { block->slot, static_cast<int>(block->index) }, payload);
        logic().hear_block({ block->slot, static_cast<int>(block->index) }, payload);
    }
}

// How much the end's word disturbs the relay's depends on how the two channels' peaks
// meet. So the relay's level is the one that would give its true SINR over flat paths.
heard_level end_modem::level_of(sender who) const
{
    const slot_receiver& slot = d_slots->listener().slot();
    if (who == d_peer || slot.heard(d_peer) == nullptr)
        return { slot.sinr_db(who) };
    const span<const complex> relay = slot.channel(who), other = slot.channel(d_peer);
    double missed = 0, count = 0;
    for (size_t column = 0; column < relay.size(); column++)
        if (const float power = power_of(relay[column]); power > 0) {
            const float noise = power_of(other[column]) + slot.noise(who);
            missed += noise / (power + noise);
            count++;
        }
    const double beside = 1 + std::pow(10, slot.sinr_db(d_peer) / 10);
    return { std::min(10 * std::log10((count / missed - 1) * beside),
                      slot.sinr_db(who) + 2),
             beside };
}

control end_modem::write_slot(uint16_t number,
                              const rung& step,
                              uint64_t report,
                              bool ends,
                              int first,
                              span<int32_t> points)
{
    const codebook& book = *step.words->book();
    control what{ d_self, content::idle, 0, number };
    what.delay = d_plan.delay;
    what.words = id_of(step);
    what.report = report;
    d_writer.begin(what);
    for (int index = first; index < block_place::in_slot && !ends; index++) {
        const span<uint8_t> payload = d_codec.blank(book);
        if (!logic().make_block({ number, index }, payload))
            break;
        whiten_apart(d_self, { number, index }, payload);
        d_codec.encode(book, points.subspan(index * d_word.size()), d_word);
        d_writer.put(index, d_word);
        what.blocks |= 1 << index;
    }
    what.holds = ends ? content::end : what.blocks != 0 ? content::word : content::idle;
    d_writer.describe(what);
    return what;
}

burst_parts end_modem::emit(const slot_timing& timing, complex image, float amplitude)
{
    d_sent_from = d_sent_from.value_or(timing.first_sample());
    return d_bursts.add(d_writer.samples(timing, image, amplitude),
                        timing.first_sample());
}

std::optional<burst_parts> end_modem::step()
{
    const auto seconds_at = [&](double sample) { return sample / d_plan.sample_rate; };
    if (logic().is_finished())
        return d_bursts.is_open() ? std::optional(d_bursts.close()) : std::nullopt;
    if (!d_slots->next()) {
        if (!d_slots->locked())
            logic().set_time(seconds_at(static_cast<double>(samples().first())));
        return std::nullopt;
    }
    const slot_timing now = d_slots->timing_after(1);
    d_heard_until = now.first_sample();
    logic().set_time(seconds_at(now.start));
    const std::optional<uint16_t> number = d_slots->number();
    if (!d_slots->locked() || !number)
        return d_bursts.close();
    d_blocks.waiting().release_before(*number);
    deliver();
    hear(*number);
    return send(*number + d_lead);
}

radio_status end_modem::status(double sample_rate) const
{
    radio_status all;
    d_blocks.describe(all);
    d_slots->describe(sample_rate, all);
    all.ended = logic().is_finished();
    advise_of_clipping(d_slots->listener(), all);
    return all;
}

} // namespace gr::ldpcl
