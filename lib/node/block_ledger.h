// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/slot_counter.h"
#include "phy/control_field.h"

#include <deque>

namespace gr::ldpcl {

/*!
 * \brief Works out which blocks a source has sent, so that a destination can keep the
 * places of those that it never hears of.
 *
 * The source's control field says, or else the relay's. A slot of which neither is heard
 * is taken to be full, unless the source's schedule leaves it idle, or the source was
 * idle before it.
 */
class block_ledger
{
public:
    explicit block_ledger(const radio_plan& plan);

    //! For a slot that begins at sample \p start. Either field may be null.
    void note(double start, const control* source, const control* relay, int waveform);
    //! Nothing more will be heard of the slots so far.
    void close() { d_closed = d_entries.size(); }
    bool empty() const { return d_entries.empty(); }

    //! For each block that the destination gives, in order: how many were lost before it.
    //! Empty if it has no place.
    std::optional<size_t> lost_before(uint16_t number, size_t index);
    //! The blocks lost in slots that are past help. Call it when none is waiting.
    size_t expire();

private:
    enum class evidence : uint8_t { none, relay, source };

    struct entry {
        int64_t slot;
        evidence told = evidence::none;
        bool has_words = false;
        uint8_t blocks = 0; // as that field has them
    };

    bool rests(const entry& one) const { return d_schedule.idles(one.slot); }
    unsigned oldest_blocks() const;
    size_t pop();

    radio_plan d_plan;
    source_schedule d_schedule;
    slot_counter d_counter;
    std::deque<entry> d_entries;
    int64_t d_next_slot = 0;
    size_t d_closed = 0, d_next_index = 0; // entries; of the oldest entry's blocks
    bool d_flowing = true;
};

} // namespace gr::ldpcl
