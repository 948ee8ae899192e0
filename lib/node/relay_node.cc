// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/relay_node.h"
#include "node/advice.h"
#include "node/link_parts.h"
#include "phy/precoder.h"

namespace gr::ldpcl {

namespace {

tdd_report report_in(const control& what)
{
    return tdd_report::unpack(what.report, false).value();
}

//! Takes only one end's slots.
audience turns_of(sender end)
{
    return { { 0 }, [end](const control& what, int /*waveform*/) {
                const auto report = tdd_report::unpack(what.report, false);
                return what.who == end && report &&
                       report->reverse == (end == from_destination);
            } };
}

} // namespace

relay_node::relay_node(const radio_plan& plan,
                       int loop_delay,
                       audience whom,
                       int patience)
    : radio_node(plan),
      d_delay(plan.delay),
      d_reader(listen_to<slot_reader>(
          plan,
          std::move(whom),
          listening_schedule{ [this](uint16_t number) {
                                 return !d_link || !d_link->mac.is_reverse(number);
                             },
                              patience })),
      d_forwarder(plan, loop_delay, d_transmitter)
{
}

// Its own words go on for D slots after it has lost the source, and would deafen a
// search.
relay_node::relay_node(const radio_plan& plan, int loop_delay)
    : relay_node(plan, loop_delay, {}, listening_schedule{}.patience + plan.delay)
{
}

relay_node::relay_node(const mac_plan& plan, int loop_delay)
    : relay_node(
          radio_plan_of(plan), loop_delay, turns_of(from_source), link_patience(plan))
{
    d_link.emplace(radio_plan_of(plan), known(turns_of(from_destination)));
    d_reader.set_margin(lateness_meter::margin);
    d_table.prepare(plan, radio_plan_of(plan).waveform);
}

void relay_node::hear(uint16_t number)
{
    d_answer.reset();
    if (d_link && !d_reader.heard() && d_link->mac.is_reverse(number))
        hear_destination(number, *d_link);
    else
        hear_source(number);
}

burst_parts relay_node::answer(uint16_t /*number*/)
{
    burst_parts parts = d_forwarder.send(
        d_answer,
        d_forwarder.aim(d_reader.timing_after(d_delay), d_reader.listener()),
        d_amplitude);
    d_reader.set_margin(std::max(d_link ? lateness_meter::margin : 0,
                                 d_transmitter.self_interference().margin(d_reader)));
    return parts;
}

void relay_node::decode(slot_listener& listener, bool with_words)
{
    const control& heard = *listener.leader();
    slot_receiver& slot = listener.slot();
    slot.settle();
    d_transmitter.self_interference().verify(listener, from_relay);
    slot.cancel(from_relay);
    std::array<uint8_t, 2> blocks{};
    blocks[side_of(heard.who)] = with_words ? heard.blocks : 0;

    control& what = d_answer.emplace(heard);
    what.who = from_relay;
    what.number += d_delay;
    d_forwarder.decode({}, slot, *d_table.codec(heard.who), blocks);
    what.blocks = d_forwarder.forward(0);
    slot.study_own_image();
    if (heard.holds != content::end && !with_words)
        what.holds = content::idle;
    else if (heard.holds == content::word && what.blocks == 0)
        what.holds = content::silent;
}

void relay_node::hear_source(uint16_t number)
{
    slot_listener& listener = d_reader.listener();
    const bool ready = is_ready();
    d_transmitter.self_interference().admit(listener, samples());
    if (d_reader.heard()) {
        d_ended = listener.leader()->holds == content::end;
        decode(listener, !d_link || (ready && report_in(*listener.leader()).relayed));
        const slot_measurements& measured = listener.finish();
        if (d_link) {
            report(number, listener, *d_link);
        } else {
            d_noise.add(listener, measured);
            d_answer.value().report =
                level_report(*listener.model().levels(from_source).sinr_db, blamed());
        }
    }
    d_transmitter.self_interference().study(listener, samples());
}

void relay_node::hear_destination(uint16_t number, reverse_link& link)
{
    const double due = d_reader.timing_after(0).start;
    while (link.listener.learn_before(due) != nullptr) {
    }
    if (!link.listener.read(samples(), d_reader.timing()))
        return link.lateness.search(link.listener, samples(), due);
    d_transmitter.self_interference().admit(link.listener, samples());
    decode(link.listener, report_in(*link.listener.leader()).relayed);
    link.listener.finish();
    link.lateness.measure(link.listener, due);
    if (is_ready())
        report(number, link.listener, link);
    else
        d_answer.reset();
}

//! Gives the answer the MAC's report and power, or else drops it.
void relay_node::report(uint16_t number,
                        const slot_listener& listener,
                        reverse_link& link)
{
    const control& heard = *listener.leader();
    std::optional<tdd_report> own =
        link.mac.answer(listener.timing().start / listener.layout().length(),
                        number,
                        report_in(heard),
                        listener.slot().sinr_db(heard.who));
    if (!own)
        return d_answer.reset();
    if (tdd_relay::tells_lateness(number, *own))
        own->lateness = link.lateness.report();
    if (d_forwarder.is_probing())
        own->relay_backoff = 0;
    d_answer.value().report = own->pack(true);
    d_amplitude = amplitude_of(own->relay_backoff * tdd_report::relay_step_db);
}

// Words that are off time would only jam the direct link.
bool relay_node::is_ready() const
{
    return !d_forwarder.is_probing() &&
           d_transmitter.self_interference().loop().settled();
}

bool relay_node::is_losing() const
{
    return d_forwarder.is_losing() && d_table.codec(from_source);
}

impairment relay_node::blamed() const
{
    return is_losing() ? relay_impairment(slots().listener(),
                                          d_noise,
                                          d_table.codec(from_source)->whole.needed_db())
                       : impairment::none;
}

void relay_node::describe(double sample_rate, radio_status& status) const
{
    const slot_listener& listener = slots().listener();
    d_forwarder.describe(listener, status);
    status.ended = d_ended;
    if (!status.advice.empty())
        return;
    if (d_link) // the ends see to the levels
        return advise_of_clipping(listener, status);
    if (!is_losing())
        return;
    const split_codec& codec = *d_table.codec(from_source);
    advise_relay(*listener.model().levels(from_source).sinr_db, codec, status);
    advise_of(blamed(), listener, d_noise, codec.whole.needed_db(), sample_rate, status);
}

} // namespace gr::ldpcl
