// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/source_schedule.h"

namespace gr::ldpcl {

//! Counts a source's slots from its first, by their numbers of 16 bits and by the time
//! between them.
class slot_counter
{
public:
    explicit slot_counter(const radio_plan& plan);

    struct count {
        //! It may fall back by a few, where an underrun has shifted an untimed source.
        int64_t slot;
        bool restarted; //!< the source has begun another stream
    };

    //! For the slot that begins at sample \p start.
    count follow(uint16_t number, double start);

private:
    int d_length, d_opening;
    std::optional<int64_t> d_slot;
    double d_start = 0;
};

} // namespace gr::ldpcl
