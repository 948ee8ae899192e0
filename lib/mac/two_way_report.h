// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/link_adaptation.h"
#include "mac/tdd_schedule.h"

// What the control fields of the two-way scheme report. Side 0 is the source, and side 1
// the destination.

namespace gr::ldpcl {

//! What the terminals are to send in one slot.
struct slot_order {
    static constexpr uint8_t both = 3;

    uint8_t senders = 0;  //!< of words: a bit for each side. Both precode.
    link_setting setting; //!< its relay_backoff is not sent

    bool includes(int side) const { return (senders >> side & 1) != 0; }
};

/*!
 * \brief The relay reports both channels in block 0 of each such slot, for the period
 * that begins D - 1 slots later.
 *
 * The terminals leave that block empty, so it has no word to make room for, and none
 * lies over it.
 */
inline bool holds_channels(uint16_t number) { return number % link_period == 1; }

//! A terminal that the relay does not hear sends only in these slots, where the relay
//! searches for it. The others then keep silent in them.
inline bool is_join_request(uint16_t number, int side)
{
    return number % 8 == 2 + 4 * side;
}

struct relay_report {
    static constexpr int mcs_bits = 6;

    slot_order order;                //!< for the slot D - 1 later
    std::array<uint8_t, 2> blocks{}; //!< whose words went into each of this slot's
    int backoff = 0;                 //!< of this slot, in a tdd_report's steps

    // Of the side that the slot's number has, modulo 2.
    std::optional<double> level_db, alignment_deg;
    std::optional<int> lateness; //!< in place of those

    uint64_t pack(const mcs_table& table) const;
    //! Empty unless it names an MCS of the table.
    static std::optional<relay_report> unpack(uint64_t bits, const mcs_table& table);
};

struct terminal_report {
    //! Of the other terminal and of the relay, as heard here.
    std::optional<double> direct_db, relay_db;
    int wanted = 1;  //!< slots in a period
    int arrived = 0; //!< of the other's blocks in the slot 2 D - 1 before
    int backoff = 0; //!< of the words; the pilots have none
    bool precoded = false;

    uint64_t pack() const;
    static terminal_report unpack(uint64_t bits);
};

} // namespace gr::ldpcl
