// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/access_policy.h"
#include <utility>

namespace gr::ldpcl {

// What it used and half of what waits. Demand rises at once, and falls slowly.
int end_state::wanted_slots(const link_setting& setting, bool could_send)
{
    constexpr double memory = 8; // periods: about a round trip, over which TCP pauses
    const int period = plan.period();
    const double waiting =
        could_send ? static_cast<double>(streams.backlog()) / setting.mcs->bytes() : 0;
    const double slots = (std::exchange(used_blocks, 0) + waiting / 2) / plan.slot_blocks;
    demand =
        std::min<double>(std::max(slots, demand + (slots - demand) / memory), period);
    return std::clamp(static_cast<int>(std::ceil(demand)), 1, period - 1);
}

} // namespace gr::ldpcl
