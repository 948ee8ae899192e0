// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"
#include "mac/tdd_report.h"

#include <boost/circular_buffer.hpp>

#include <array>
#include <vector>

namespace gr::ldpcl {

/*!
 * \brief What the levels may be by the time that a choice acts, from how they have
 * changed so far.
 *
 * Each hop is regressed on its own past. A slow fade is then followed, and a quick one is
 * met by its statistics alone.
 */
class level_forecast
{
public:
    //! \p lag: the choices from measuring a level to using it.
    explicit level_forecast(int lag);

    //! At each choice.
    void add(const hop_levels& levels);
    //! Whether the levels mostly change within the lag. A step is no fading.
    bool is_fading() const { return d_is_fading; }
    //! All as likely. Only the present levels, unless they are fading.
    span<const hop_levels> outcomes() const { return d_outcomes; }

private:
    static constexpr size_t hops = 3;
    using levels_db = std::array<double, hops>;

    double usual_change_db(size_t hop);
    void forecast(size_t hop, std::optional<double> hop_levels::*member);

    size_t d_lag;
    boost::circular_buffer<levels_db> d_past;
    std::vector<double> d_changes;
    std::vector<hop_levels> d_outcomes;
    bool d_is_fading = false;
};

} // namespace gr::ldpcl
