// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"
#include "mac/link_setting.h"
#include "mac/tdd_report.h"

namespace gr::ldpcl {

//! What an end asks of a setting.
struct goodput_goal {
    bool half_duplex = false;
    double reserve_db = 0;
    //! Bytes in a block, for an end that needs no more. They should then arrive soon, and
    //! at the first try.
    std::optional<double> enough = std::nullopt;
};

/*!
 * \brief The setting that delivers the most, over levels that may turn out in several
 * ways.
 *
 * A block that fails is not lost whole: it costs only the cosets that complete it. So the
 * best setting in fading loses many. The relay's back-off is left at 0.
 */
link_setting most_goodput(const mcs_table& table,
                          span<const hop_levels> outcomes,
                          const goodput_goal& goal,
                          const link_setting& present);

} // namespace gr::ldpcl
