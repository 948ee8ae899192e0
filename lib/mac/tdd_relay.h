// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/level_meter.h"
#include "mac/tdd_report.h"
#include "mac/tdd_schedule.h"

namespace gr::ldpcl {

//! The relay's side of the tdd_policy. It forwards both directions as each end asks, and
//! tells each how well it is heard. Times are in slots.
class tdd_relay
{
public:
    explicit tdd_relay(int delay) : d_schedule(delay) {}

    bool is_reverse(uint16_t number) const { return d_schedule.is_reverse(number); }
    bool is_announced(uint16_t number) const { return d_schedule.is_announced(number); }

    //! Takes an end's report, and gives the relay's for D slots later. Empty if that
    //! would fall in the other direction's turn.
    std::optional<tdd_report>
    answer(double now, uint16_t number, tdd_report report, double snr_db);

    //! Whether that answer may give the destination's lateness. The levels must get
    //! through too.
    static bool tells_lateness(uint16_t number, const tdd_report& report)
    {
        return !report.reverse && number % 2 == 0;
    }

private:
    tdd_schedule d_schedule;
    std::array<level_meter, 2> d_levels; // of the source, and of the destination
};

} // namespace gr::ldpcl
