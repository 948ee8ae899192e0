// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>

namespace gr::ldpcl {

/*!
 * \brief The slots of D that cover an ordinary host's latency at a sample rate.
 *
 * \p at_usual_rate do so at 2 MS/s, in slots of n = 1000. Fewer are never taken, and
 * longer slots count for their time.
 */
inline int usual_delay(int at_usual_rate, double sample_rate, int slot_length)
{
    constexpr double usual_rate = 2e6, usual_length = 2832;
    const double slots = at_usual_rate * sample_rate / usual_rate *
                         std::min(usual_length / slot_length, 1.0);
    return std::max(static_cast<int>(std::ceil(slots)), at_usual_rate);
}

} // namespace gr::ldpcl
