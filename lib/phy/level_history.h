// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/running_mean.h"

#include <array>

namespace gr::ldpcl {

//! Tells a step in a sender's power from its fading. It looks two slots back, since a
//! step may have fallen within the last.
class level_history
{
public:
    //! Two slots ago; 0 until then.
    double earlier() const { return d_powers[1]; }

    //! \p power over that, if they differ by more than is usual.
    std::optional<double> step_to(double power) const
    {
        const std::optional<double> db = ratio_db(power, earlier());
        constexpr int least_count = 4; // slots, before which any fade would pass
        return db && d_usual_db.count() >= least_count && std::abs(*db) > least_step_db()
                   ? std::optional(power / earlier())
                   : std::nullopt;
    }

    //! \p reference: earlier(), when that slot was read.
    void add(double power, double reference)
    {
        if (const std::optional<double> db = ratio_db(power, reference))
            d_usual_db.add(std::min(std::abs(*db), least_step_db()));
        d_powers = { power, d_powers[0] };
    }

private:
    double least_step_db() const
    {
        constexpr double harmless_db = 0.4; // an offset's error then lies under the noise
        constexpr double rare = 5;          // times the usual change: 4 deviations
        return std::max(harmless_db, rare * *d_usual_db);
    }

    std::array<double, 2> d_powers{};
    static constexpr int memory = 32; // slots, which span a few fades
    running_mean d_usual_db{ memory };
};

} // namespace gr::ldpcl
