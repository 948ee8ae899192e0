// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/link_end_modem.h"

#include "phy/slot_reader.h"
#include "phy/turn_reader.h"

namespace gr::ldpcl {

link_end_modem::link_end_modem(const link_plan& plan,
                               bool is_source,
                               traffic kind,
                               uint32_t node)
    : end_modem(plan, is_source, std::make_unique<endpoint>(plan, is_source, kind, node)),
      d_logic(static_cast<endpoint&>(logic())),
      d_points(block_place::in_slot * d_word.size())
{
    const turn_taking turns{ [this](uint16_t number) { return d_logic.listens(number); },
                             link_patience(plan) };
    const audience whom = audience_for(is_source, { 0, 1 });
    if (is_source)
        listen_to(
            std::make_unique<turn_reader>(radio_plan_of(plan), whom, turns, d_lead));
    else
        listen_to(std::make_unique<slot_reader>(radio_plan_of(plan), whom, turns));
}

void link_end_modem::hear(uint16_t number)
{
    if (d_slots->heard()) {
        slot_listener& listener = d_slots->listener();
        listener.slot().settle();
        d_blocks.take(listener.slot(), d_slots->table());
        for (const sender who : { from_relay, d_peer })
            if (const control* const what = listener.slot().heard(who);
                what != nullptr && !what->is_probe())
                d_logic.hear({ number,
                               who == from_relay,
                               report_in(*what).value_or(turn_report{}),
                               level_of(who),
                               what->holds == content::end });
        d_slots->finish();
        deliver();
    }
    if (d_logic.is_direct())
        d_blocks.waiting().release_all();
    else
        d_blocks.waiting().release_before(number + 1);
    deliver();
    d_logic.settle(number);
}

burst_parts link_end_modem::send(uint16_t number)
{
    const std::optional<endpoint::sending> turn = d_logic.begin_slot(number);
    if (!turn)
        return d_bursts.close();
    slot_timing timing = d_slots->timing_after(d_lead);
    timing.start -= d_logic.advance();
    if (timing.first_sample() < d_bursts.free_from())
        return {};
    write_slot(
        number, *turn->setting.step, turn->report.pack(false), turn->ends, 0, d_points);
    return emit(
        timing, 0, amplitude_of(turn->setting.end_backoff * turn_report::end_step_db));
}

} // namespace gr::ldpcl
