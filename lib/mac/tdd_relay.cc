// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/tdd_relay.h"
#include "mac/link_adaptation.h"

namespace gr::ldpcl {

std::optional<tdd_report>
tdd_relay::answer(double now, uint16_t number, tdd_report report, double snr_db)
{
    if (!report.reverse)
        d_schedule.announce(number, report.turns, false);
    d_levels[report.reverse ? 1 : 0].add(
        now, nominal_db(snr_db, report.end_backoff * tdd_report::end_step_db));
    if (!d_schedule.can_relay(number))
        return std::nullopt;
    report.levels.first_hop = d_levels[report.reverse ? 0 : 1].level(now);
    return report;
}

} // namespace gr::ldpcl
