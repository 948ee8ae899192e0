// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/link_relay_modem.h"

#include "mac/rate_control.h"

namespace gr::ldpcl {

link_relay_modem::link_relay_modem(const link_plan& plan, int loop_delay)
    : relay_modem(radio_plan_of(plan),
                  loop_delay,
                  audience_for(false, { 0 }),
                  lateness_meter::margin,
                  { [this](uint16_t number) { return !d_schedule.is_reverse(number); },
                    link_patience(plan) }),
      d_schedule(plan.delay),
      d_reverse(
          2, d_reader.listener().layout().n, d_reader.table(), audience_for(true, { 0 }))
{
    prepare_ladder(d_reader.table(), 2);
}

double link_relay_modem::now()
{
    return d_reader.timing().start / d_reverse.layout().length();
}

// Words that are off time would only jam the direct link.
bool link_relay_modem::is_ready() const
{
    return !d_forwarder.is_probing() && d_forwarder.echoes().loop().settled();
}

std::optional<control> link_relay_modem::hear_destination()
{
    const double due = d_reader.timing_after(0).start;
    if (!d_reverse.read(samples(), d_reader.timing())) {
        d_lateness.search(d_reverse, samples(), due);
        return std::nullopt;
    }
    d_forwarder.echoes().admit(d_reverse, samples());
    const bool wanted = report_in(*d_reverse.leader())->relayed;
    const control what = d_forwarder.decode(d_reverse, d_reader.table(), wanted);
    d_reverse.slot().finish();
    d_lateness.measure(d_reverse, due);
    return is_ready() ? std::optional(what) : std::nullopt;
}

relay_modem::answer link_relay_modem::respond()
{
    const std::optional<uint16_t> number = d_reader.number();
    const bool reverse = !d_reader.heard() && number && d_schedule.is_reverse(*number);
    const slot_listener& listener = reverse ? d_reverse : d_reader.listener();
    std::optional<turn_report> report;
    if (d_reader.heard()) {
        report = report_in(*listener.leader());
        d_schedule.announce(*number, report->turns, false);
    }
    const double level_time = now();
    std::optional<control> what =
        reverse ? hear_destination()
                : hear_source(report && report->relayed && is_ready());
    if (!what)
        return {};
    const sender end = reverse ? from_destination : from_source;
    report = turn_report::unpack(what->report, false);
    d_levels[reverse ? 1 : 0].add(
        level_time,
        nominal_db(listener.slot().sinr_db(end),
                   report->end_backoff * turn_report::end_step_db));
    if (!d_schedule.can_relay(*number))
        return {};
    report->levels.first_hop = d_levels[reverse ? 0 : 1].level(level_time);
    if (!reverse && *number % 2 == 0) // the levels must get through too
        report->lateness = d_lateness.report();
    if (d_forwarder.is_probing())
        report->relay_backoff = 0;
    what->report = report->pack(true);
    return { what, amplitude_of(report->relay_backoff * turn_report::relay_step_db) };
}

// The ends see to the levels.
void link_relay_modem::advise(double /*sample_rate*/, radio_status& status) const
{
    advise_of_clipping(d_reader.listener(), status);
}

} // namespace gr::ldpcl
