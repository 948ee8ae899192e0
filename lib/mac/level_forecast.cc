// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/level_forecast.h"

#include <algorithm>
#include <cmath>

namespace gr::ldpcl {
namespace {

constexpr size_t remembered = 48; // changes: at 2 MS/s, some 20 fades of people who walk
constexpr double floor_db = -3;   // under which a link is not heard

constexpr std::array members{ &hop_levels::first_hop,
                              &hop_levels::direct,
                              &hop_levels::second_hop };

} // namespace

level_forecast::level_forecast(int lag) : d_lag(lag), d_past(remembered + lag)
{
    d_changes.reserve(remembered);
    d_outcomes.reserve(remembered);
}

double level_forecast::usual_change_db(size_t hop)
{
    constexpr double steady_db = 3; // under it, a level wavers with its own noise
    d_changes.clear();
    for (size_t i = d_lag; i < d_past.size(); i++)
        d_changes.push_back(std::abs(std::max(d_past[i][hop], steady_db) -
                                     std::max(d_past[i - d_lag][hop], steady_db)));
    const auto middle = d_changes.begin() + static_cast<ptrdiff_t>(d_changes.size() / 2);
    std::nth_element(d_changes.begin(), middle, d_changes.end());
    return *middle;
}

void level_forecast::forecast(size_t hop, std::optional<double> hop_levels::*member)
{
    double mean = 0, variance = 1e-9, covariance = 0;
    for (const levels_db& one : d_past)
        mean += one[hop] / static_cast<double>(d_past.size());
    for (size_t i = d_lag; i < d_past.size(); i++) {
        const double before = d_past[i - d_lag][hop] - mean;
        variance += before * before;
        covariance += before * (d_past[i][hop] - mean);
    }
    const double kept = std::clamp(covariance / variance, 0.0, 1.0);
    for (size_t i = d_lag; i < d_past.size(); i++)
        if (std::optional<double>& level = d_outcomes[i - d_lag].*member)
            level = d_past[i][hop] + kept * (d_past.back()[hop] - d_past[i - d_lag][hop]);
}

void level_forecast::add(const hop_levels& levels)
{
    constexpr size_t enough = 5; // changes, of which a step makes too few
    // In the median. Reports jitter by half a decibel, and Rayleigh fading gives four or
    // more.
    constexpr double begins_db = 1.75, ends_db = 1.25;
    d_past.push_back();
    for (size_t hop = 0; hop < hops; hop++)
        d_past.back()[hop] = (levels.*members[hop]).value_or(floor_db);
    double change_db = 0;
    for (size_t hop = 0;
         hop < hops && d_past.size() >= d_lag + std::max(enough, 2 * d_lag + 1);
         hop++)
        change_db = std::max(change_db, usual_change_db(hop));
    d_is_fading = change_db > (d_is_fading ? ends_db : begins_db);
    d_outcomes.assign(d_is_fading ? d_past.size() - d_lag : 1, levels);
    for (size_t hop = 0; hop < hops && d_is_fading; hop++)
        forecast(hop, members[hop]);
}

} // namespace gr::ldpcl
