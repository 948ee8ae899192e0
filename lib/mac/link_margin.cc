// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/link_margin.h"

#include "mac/tdd_schedule.h"
#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::ldpcl {
namespace {

constexpr double most_error_db = 2.5; // of a still link's levels
constexpr double waterfall_db = 0.7;  // from few losses to most

} // namespace

double link_margin::doubt_db(const link_setting& way) const
{
    const bool same =
        way.mcs->bytes() == d_doubted.mcs->bytes() && way.relayed == d_doubted.relayed;
    return same ? d_doubt_db : 0;
}

double link_margin::db(const link_setting& way) const
{
    // In fading, goodput is nearly flat from 1 to 2 dB for each.
    constexpr double jitter_db = 1, for_each_db = 1.25;
    const errors& own = d_ways[way.relayed];
    return own.db + for_each_db * std::max(own.change_db - jitter_db, 0.0) +
           doubt_db(way);
}

// Where paths move, a level is out of date by the time that it acts. The steps are so
// small that a single change of level stays within the reports' jitter.
void link_margin::note_change(const link_setting& way, double change_db)
{
    constexpr double most_db = 8;
    constexpr double pace_db = 0.15; // in D slots
    // Of that, at which the other way's is forgotten.
    constexpr double unused_pace = 0.125;
    const double step_db = pace_db / d_lag;
    double &used = d_ways[way.relayed].change_db, &other = d_ways[!way.relayed].change_db;
    used = std::clamp(
        used + (std::abs(change_db) > used ? step_db : -step_db), 0.0, most_db);
    other = std::max(other - step_db * unused_pace, 0.0);
}

// A setting that fails lowers the reported levels, so it may be left before learn() hears
// of it. The levels then recover, and it would be tried again and again. Once may be
// chance; after the second time it must promise more than it did then. The first levels
// of a link waver, so the rise from a forced setting is not judged.
void link_margin::note_goal(const link_setting& goal, double margin_db, bool forced)
{
    constexpr double first_doubt_db = 1;
    const int rise = goal.mcs->bytes() - d_goal.mcs->bytes();
    if (rise < 0 && d_unjudged > 0 && !forced) {
        d_doubt_db =
            doubt_db(d_goal) > 0
                ? std::clamp(d_promised_db + waterfall_db, first_doubt_db, most_error_db)
                : first_doubt_db;
        d_doubted = d_goal;
    }
    // The relay's words of a setting that failed bury the end's next D slots too.
    if (rise < 0 && d_goal.relayed)
        d_buried = d_lag + 1;
    if (rise > 0)
        d_promised_db = margin_db - d_ways[goal.relayed].db;
    if (rise != 0)
        d_unjudged = rise > 0 && !d_forced ? round_trip_delays * d_lag + 2 : 0;
    else if (d_unjudged > 0)
        d_unjudged--;
    d_goal = goal;
    d_forced = forced;
}

// Losses are bearable until the next lower rate would deliver as much.
void link_margin::learn(const link_setting& way, double margin_db, int blocks, int lost)
{
    constexpr double most_db = 6, full = 75;          // blocks in a period
    constexpr double rise_db = 0.25, fall_db = 0.025; // in a period, at most
    const double bearable = std::min(0.5 / way.mcs->words->book()->rate(), 0.5);
    constexpr int few = 6; // blocks: a share of fewer says little
    // Of a full period's, so that a quiet link recovers too.
    constexpr double least_relief = 0.2;
    const double excess =
        std::max(lost - bearable * blocks - 0.5, 0.0) / std::max(blocks, few);
    const double relief = fall_db * std::min(blocks / full + least_relief, 1.0);
    errors &used = d_ways[way.relayed], &other = d_ways[!way.relayed];
    // A setting that fails twice running shows how far off the levels are, and so does a
    // doubtful one that fails outright. Each try at it costs a round trip, so that is
    // remembered for long.
    constexpr double longer = 30;
    constexpr double failing = 0.05; // of the blocks, beyond those that are bearable
    const bool failed = excess > failing && d_buried == 0;
    const bool outright = failed && excess > 0.5 && margin_db < waterfall_db;
    d_buried -= d_buried > 0 && blocks > 0 ? 1 : 0;
    if ((std::exchange(d_failing, failed) && failed) || outright)
        used.least_db =
            std::max(used.least_db, std::min(margin_db + waterfall_db, most_error_db));
    used.least_db = std::max(used.least_db - relief / longer, errors{}.least_db);
    d_doubt_db = std::max(d_doubt_db - relief / longer, 0.0);
    used.db = std::clamp(used.db + rise_db * excess - relief, used.least_db, most_db);
    constexpr double slower = 4; // nothing says that the other way has improved
    other.db = std::max(other.db - relief / slower,
                        std::min(other.db, std::max(other.least_db, 0.0)));
}

} // namespace gr::ldpcl
