// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <optional>

namespace gr::ldpcl {

//! One direction's SNRs on the data subcarriers, equalised, in dB, were each sender alone
//! and at its nominal amplitude. Empty where nothing is heard.
struct hop_levels {
    std::optional<double> first_hop, direct, second_hop;
};

/*!
 * \brief What the control field of a slot of the adaptive link reports.
 *
 * All that adaptation needs travels here, since a control field is read at a lower SNR
 * than any block. The relay copies an end's report, and adds what it alone knows.
 */
struct tdd_report {
    static constexpr double end_step_db = 1.5, relay_step_db = 2;
    static constexpr int most_steps = 15;

    bool reverse = false;                   //!< from the destination to the source
    int end_backoff = 0, relay_backoff = 0; //!< in steps
    bool relayed = false;                   //!< the relay is to forward the words
    //! Forward: the reverse slots of a coming period. Reverse: those that are wanted.
    int turns = 1;
    hop_levels levels; //!< of the other direction
    //! In place of the levels: by how many samples the destination is late at the relay.
    std::optional<int> lateness;

    //! From an end: its blocks are cosets for the relay, which is to send what they
    //! complete.
    bool for_relay = false;
    //! From the relay: the planes that it asks for, of the blocks that it could not
    //! forward.
    int planes = 0;

    //! The relay's has no end_backoff and no relayed; an end's no first hop or lateness.
    uint64_t pack(bool from_relay) const;

    //! Empty unless the bits are such a report.
    static std::optional<tdd_report> unpack(uint64_t bits, bool from_relay);
};

} // namespace gr::ldpcl
