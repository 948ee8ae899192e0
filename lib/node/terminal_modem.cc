// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/terminal_modem.h"

namespace gr::ldpcl {

terminal_modem::terminal_modem(const link_plan& plan,
                               bool is_source,
                               traffic kind,
                               uint32_t node)
    : end_modem(
          plan, is_source, std::make_unique<terminal_logic>(plan, is_source, kind, node)),
      d_logic(static_cast<terminal_logic&>(logic())),
      d_echoes(radio_plan_of(plan), 0),
      d_follower(d_layout),
      d_channels(d_layout, 2 * plan.delay),
      d_own(size_t{ 2 } * plan.delay,
            { 0, 0, false, std::vector<int32_t>(block_place::in_slot * d_word.size()) }),
      d_weights(d_layout.fft_size),
      d_point(d_layout.n)
{
    for (const rung* step : channel_rungs())
        d_report_decoders.emplace_back(step->words->book());
    const audience whom{ { from_relay, d_peer },
                         [](const control& what) {
                             return what.who != from_relay ||
                                    relay_report::unpack(what.report);
                         },
                         1 };
    const turn_taking turns{ [this](uint16_t number) {
                                const own_words& own = words_of(number);
                                return own.number != number || !own.deafens;
                            },
                             link_patience(plan) };
    listen_to(std::make_unique<slot_reader>(radio_plan_of(plan), whom, turns));
}

//! What that side's data cells are multiplied by. Valid until the next call.
span<const complex>
terminal_modem::weights_of(int side, uint16_t number, const terminal_report& report)
{
    const float amplitude = amplitude_of(report.backoff * turn_report::end_step_db);
    return weights_at(report.precoded ? d_channels.precoder_for(number) : nullptr,
                      side,
                      amplitude,
                      d_weights);
}

void terminal_modem::read_channels(uint16_t number)
{
    slot_receiver& slot = d_slots->listener().slot();
    const float variance = slot.equalise(from_relay, 0, d_word);
    for (size_t i = 0; i < d_report_decoders.size(); i++) {
        const codebook& book = *channel_rungs()[i]->words->book();
        if (d_report_decoders[i].decode({ d_word.data(), 1, variance }, d_point) &&
            d_channels.read(number, number + d_lead, d_codec.payload_of(book, d_point))) {
            d_report_decoders[i].modulate(d_point, d_word);
            return slot.know(from_relay, 0, d_word);
        }
    }
}

// A word that holds one of an earlier run of this terminal is of no use.
word_mixture terminal_modem::mixture_in(uint16_t number, const relay_report& report)
{
    const uint16_t due = number - d_plan.delay;
    const own_words& own = words_of(due);
    const uint8_t mine = report.blocks[d_logic.side()],
                  unknown = mine & ~(own.number == due ? own.blocks : 0);
    return { static_cast<uint8_t>(report.blocks[1 - d_logic.side()] & ~unknown),
             static_cast<uint8_t>(mine & ~unknown),
             own.points };
}

void terminal_modem::take_apart(uint16_t number)
{
    slot_listener& listener = d_slots->listener();
    slot_receiver& slot = listener.slot();
    const control *const relay = slot.heard(from_relay), *const other =
                                                             slot.heard(d_peer);
    const bool has_relay = relay != nullptr && !relay->is_probe();
    const relay_report report =
        has_relay ? relay_report::unpack(relay->report).value() : relay_report{};
    d_echoes.admit(number, slot);
    if (other != nullptr)
        slot.precode(d_peer,
                     weights_of(1 - d_logic.side(),
                                number,
                                terminal_report::unpack(other->report)));
    slot.settle();
    slot.cancel(d_self);
    if (has_relay && holds_channels(number) && relay->has(0))
        read_channels(number);
    const word_mixture mixture = mixture_in(number, report);
    if (mixture.other != 0 || (other != nullptr && other->blocks != 0))
        d_blocks.take(slot, d_slots->table(), mixture);

    if (other != nullptr)
        d_logic.hear_other(terminal_report::unpack(other->report),
                           level_of(d_peer).db,
                           other->holds == content::end);
    if (has_relay)
        d_logic.hear_relay(
            number, report, level_of(from_relay), relay->holds == content::end);
    d_slots->finish();
    if (has_relay)
        d_follower.add(
            listener.timing(), d_slots->timing_after(0), slot.channel(from_relay));
}

void terminal_modem::hear(uint16_t number)
{
    d_channels.forget_before(number);
    if (d_slots->heard())
        take_apart(number);
    d_blocks.waiting().release_before(number + 1);
    deliver();
    d_logic.settle(number);
}

burst_parts terminal_modem::send(uint16_t number)
{
    own_words& own = words_of(number);
    own.blocks = 0;
    own.deafens = false;
    const auto turn =
        d_logic.begin_slot(number, d_channels.precoder_for(number) != nullptr);
    const auto clock = d_follower.at(d_slots->timing_after(d_lead), d_logic.advance());
    if (!clock)
        return {};
    if (!turn) // a new burst would have a new phase
        return d_bursts.skip(clock->timing.first_sample() + d_layout.body());
    if (clock->timing.first_sample() < d_bursts.free_from())
        return {};
    const int first = !turn->words             ? block_place::in_slot
                      : holds_channels(number) ? 1
                                               : 0;
    const control what = write_slot(
        number, *turn->setting.step, turn->report.pack(), turn->ends, first, own.points);
    d_writer.precode(weights_of(d_logic.side(), number, turn->report), clock->rotation);
    own.number = number;
    own.blocks = what.blocks;
    own.deafens = !turn->on_time;
    const complex image = d_slots->listener().slot().image(d_self);
    d_echoes.keep(what, d_writer, clock->timing, image);
    return emit(clock->timing, image, 1);
}

radio_status terminal_modem::status(double sample_rate) const
{
    radio_status all = end_modem::status(sample_rate);
    const slot_receiver& slot = d_slots->listener().slot();
    all.alignment_deg = d_logic.alignment_deg();
    all.cancellation_db =
        ratio_db(*slot.levels(d_self).power, *slot.levels(from_relay).noise);
    return all;
}

} // namespace gr::ldpcl
