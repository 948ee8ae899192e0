// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/tdd_schedule.h"

#include <algorithm>

namespace gr::ldpcl {

// The relay takes D slots and the destination up to D, and a sender looks D further.
void tdd_schedule::announce(uint16_t number, int reverse_slots, bool from_relay)
{
    const int ahead = (from_relay ? 2 : 3) * d_delay / d_period + 1;
    const int named = (number / d_period + ahead) % periods();
    d_entries[named % d_entries.size()] = { named,
                                            d_latest =
                                                std::min(reverse_slots, d_period - 1) };
}

// A count holds until the next that was heard.
std::optional<int> tdd_schedule::announced(uint16_t number) const
{
    for (int back = 0; back < static_cast<int>(d_entries.size()) / 2; back++) {
        const int wanted = (number / d_period + periods() - back) % periods();
        if (const entry& one = d_entries[wanted % d_entries.size()]; one.period == wanted)
            return one.reverse_slots;
    }
    return std::nullopt;
}

int tdd_schedule::reverse_slots(uint16_t number) const
{
    return announced(number).value_or(d_latest);
}

bool tdd_schedule::is_reverse(uint16_t number) const
{
    return number % d_period >= d_period - reverse_slots(number);
}

int share_turns(int forward_wanted, int reverse_wanted, int period)
{
    return std::clamp(
        reverse_wanted, 1, std::clamp(period - forward_wanted, period / 2, period - 1));
}

} // namespace gr::ldpcl
