// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/access_policy.h"
#include <utility>

namespace gr::ldpcl {

// What it used, and half of any more that waits. Demand rises at once, and falls slowly.
int end_state::wanted_slots(const link_setting& setting, bool could_send)
{
    constexpr double memory = 8; // periods: about a round trip, over which TCP pauses
    const int period = plan.period();
    const double slot = setting.mcs->bytes() * plan.slot_blocks;
    const double waiting = could_send ? static_cast<double>(backlog()) : 0;
    const double bytes = used + std::max(waiting - used, 0.0) / 2;
    used = 0;
    demand = std::min(std::max(bytes, demand + (bytes - demand) / memory), period * slot);
    return std::clamp(static_cast<int>(std::ceil(demand / slot)), 1, period - 1);
}

} // namespace gr::ldpcl
