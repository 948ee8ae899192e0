// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

namespace gr::ldpcl {

//! Smooths a link's SNR: quickly on the way down, and slowly up. Times are in slots.
class level_meter
{
public:
    //! A link is taken for dead after this long. Some are heard once in 32 slots.
    static constexpr double patience = 72;

    void add(double now, double db)
    {
        if (!std::isfinite(db))
            return;
        d_count = level(now) ? d_count + 1 : 1;
        const auto follow = [&](double& mean, double memory) {
            mean += (db - mean) *
                    std::max(1 - std::exp((d_heard - now) / memory), 1 / d_count);
        };
        constexpr double quick = 12, slow = 40; // slots: under one period, and over two
        follow(d_quick, quick);
        follow(d_slow, slow);
        d_heard = now;
    }

    std::optional<double> level(double now) const
    {
        return d_count > 0 && now - d_heard < patience
                   ? std::optional(std::min(d_quick, d_slow))
                   : std::nullopt;
    }

private:
    double d_quick = 0, d_slow = 0, d_heard = 0, d_count = 0;
};

} // namespace gr::ldpcl
