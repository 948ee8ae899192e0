// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/radio_plan.h>

#include <numeric>

namespace gr::ldpcl {

//! Which slots of a fixed plan's source are idle whatever its input. They count from 0.
struct source_schedule {
    explicit source_schedule(const radio_plan& plan)
        : opening(plan.delay + settling), closing(plan.delay + marks)
    {
        if (plan.waveform == 1)
            return;
        rest_period = least_rest_period;
        while (std::gcd(rest_period, plan.delay) > 1)
            rest_period++;
    }

    //! Whether a source of points leaves that slot idle.
    bool idles(int64_t slot) const
    {
        return slot < opening || (rest_period > 0 && slot % rest_period == 0);
    }

    //! The relay must lock, and hear itself, before its first word.
    int opening;
    //! That mark the end, while the relay sends its last words and after.
    int closing;
    /*!
     * One slot in so many is idle; 0 for none. The relay then has no word D slots later,
     * so a destination that subtracts the relay's words unheard can start again there.
     * With no factor in common with D, each of the D chains gets its turn: within 0.94 s
     * at the defaults.
     */
    int rest_period = 0;

private:
    static constexpr int settling = 24; // slots: a search, the probes, and learning
    static constexpr int marks = 8;     // several, as some get lost
    static constexpr int least_rest_period = 33; // which costs 3% of the rate
};

} // namespace gr::ldpcl
