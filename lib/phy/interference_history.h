// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/running_mean.h"
#include "phy/interference_map.h"

namespace gr::ldpcl {

//! How often the slots that a receiver has read were hit.
class interference_history
{
public:
    void add(const interference_hit& hit)
    {
        d_time.add(hit.share_of_time());
        d_slots.add(hit.any() ? 1 : 0);
        d_narrow.add(hit.is_narrow ? 1 : 0);
        // Between the two, the noise map has time to learn it.
        constexpr double steady = 0.9, gone = 0.3;
        d_narrow_is_steady = *d_narrow > (d_narrow_is_steady ? gone : steady);
    }

    double share_of_time() const { return *d_time; }
    //! Whether so many slots are hit that a rate must suit those.
    bool is_the_rule() const
    {
        constexpr double most = 0.7; // of the slots; retransmission makes up for fewer
        return *d_slots > most;
    }
    //! A narrow signal that never pauses is a spur, and is left to the noise map.
    bool narrow_is_steady() const { return d_narrow_is_steady; }

private:
    // In slots: a second at 2 MS/s, and longer than most neighbours' packets.
    static constexpr int long_memory = 512, memory = 64;

    running_mean d_time{ long_memory }, d_slots{ 2 * memory }, d_narrow{ memory };
    bool d_narrow_is_steady = false;
};

} // namespace gr::ldpcl
