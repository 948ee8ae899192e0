// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/tdd_schedule.h"

#include <gnuradio/ldpcl/link_plan.h>
#include <gnuradio/ldpcl/split.h>
#include <optional>

namespace gr::ldpcl {

//! A modulation and coding scheme: a codebook with one of its splits, and the SNRs, in
//! dB, at which each kind of word is lost 3 times in 100.
struct mcs_entry {
    split::sptr words;
    double whole_db, resolution_db;
    std::optional<double> vestigial_db; //!< unless the split is "whole"

    int modulus = 1; //!< the split's Q

    int bytes() const { return words->book()->bits() / 8; }
    //! Of a bit for each dimension.
    size_t plane_bytes() const { return (words->book()->n() + 7) / 8; }
};

//! Of one block length, by rising rate, with each codebook's "whole" first.
using mcs_table = std::vector<mcs_entry>;

//! About a round trip, which TCP needs to ride out a block that is sent again.
constexpr double usual_queue_seconds = 0.12;

//! All that the MAC is told. Its slot_length is that of the table's slots.
struct mac_plan : link_plan {
    std::shared_ptr<const mcs_table> table;
    int slot_blocks; //!< that it may fill
    //! Added to the checksum that names each MCS on the air, so that nodes whose tables
    //! differ can tell. It is 0 for the presets'.
    uint16_t table_mark = 0;

    double slots_in(double seconds) const { return seconds * sample_rate / slot_length; }
    //! Slots in which the turns repeat.
    int period() const { return turn_period(delay); }
    //! Slots by which an end writes ahead. A short D has none to spare.
    int lead() const { return delay < link_period ? delay : delay - 1; }
    const mcs_entry& lowest() const { return table->front(); }
};

} // namespace gr::ldpcl
