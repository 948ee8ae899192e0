// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

namespace gr::ldpcl {

//! Slots in which the choices repeat, and the turns unless D is shorter.
constexpr int link_period = 16;
inline int turn_period(int delay) { return std::min(delay, link_period); }
//! From a choice to its acknowledgement, D passes at each end and twice at the relay.
constexpr int round_trip_delays = 4;
//! In slots: the least D in which a node can answer, and the greatest that the MAC's
//! records span.
constexpr int shortest_link_delay = 4, longest_link_delay = 512;

/*!
 * \brief Time-division duplex (TDD). It says whose turn a slot is: the last few of every
 * period are the destination's.
 *
 * The period divides D, so the relay's word falls in a turn of its own direction, and
 * only the relay need be full duplex. The source names each period's count far enough
 * ahead for that to reach the destination through the relay.
 */
class tdd_schedule
{
public:
    explicit tdd_schedule(int delay) : d_delay(delay), d_period(turn_period(delay)) {}

    int period() const { return d_period; }

    //! Takes the count that the forward slot \p number names.
    void announce(uint16_t number, int reverse_slots, bool from_relay);

    bool is_reverse(uint16_t number) const;
    int reverse_slots(uint16_t number) const;
    //! Whether the slots that are heard shortly before it can no longer change that.
    bool is_announced(uint16_t number) const { return announced(number).has_value(); }

    //! False where the count changes, so that the relay's word would fall in the wrong
    //! turn.
    bool can_relay(uint16_t number) const
    {
        return is_reverse(number) == is_reverse(number + d_delay);
    }

    //! Whether a half-duplex relay is sending, and so both ends are silent.
    bool is_relays(uint16_t number) const { return number / d_delay % 2 == 1; }

private:
    struct entry {
        int period = -1, reverse_slots = 1;
    };

    std::optional<int> announced(uint16_t number) const;

    int periods() const { return 65536 / d_period; }

    int d_delay, d_period;
    std::array<entry, size_t{ 2 } * round_trip_delays * longest_link_delay / link_period>
        d_entries;
    int d_latest = 1;
};

//! The reverse slots for ends that want so many of a period. Neither gets none, nor less
//! than half unless it wants less.
int share_turns(int forward_wanted, int reverse_wanted, int period = link_period);

} // namespace gr::ldpcl
