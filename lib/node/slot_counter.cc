// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/slot_counter.h"

#include "phy/slot_tracker.h"

#include <cmath>

namespace gr::ldpcl {

slot_counter::slot_counter(const radio_plan& plan)
    : d_length(plan.slot_length), d_opening(source_schedule(plan).opening)
{
}

slot_counter::count slot_counter::follow(uint16_t number, double start)
{
    count now{ number, false };
    if (d_slot) {
        const double elapsed = (start - d_start) / d_length;
        const int64_t expected = *d_slot + std::llround(elapsed);
        const auto error = static_cast<int16_t>(number - expected);
        const bool on_time = std::abs(error) <= 1 + elapsed * slot_tracker::most_drift;
        // A receiver goes on counting for less than an opening after it loses the source.
        now.restarted = (number < d_opening && !on_time) ||
                        expected + error < std::max<int64_t>(*d_slot - d_opening, 0);
        if (!now.restarted)
            now.slot = expected + error;
    }
    d_slot = now.slot;
    d_start = start;
    return now;
}

} // namespace gr::ldpcl
