// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/link_adaptation.h"

#include "mac/goodput_model.h"
#include "mac/tdd_schedule.h"
#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::ldpcl {
namespace {

constexpr double distortion = 3e-4; // of a signal's power: a B210's image
constexpr double unheard_db = -3;   // a control field is read from about here up

double power_of(double db) { return std::exp(db * (M_LN10 / 10)); }
double db_of(double power) { return std::log(power) * (10 / M_LN10); }

//! The share of blocks that arrive at this margin: a waterfall, blurred by the reports'
//! own error.
double share_at(double margin_db)
{
    constexpr double half_db = -0.45; // of margin, where half arrive
    constexpr double width_db = 0.2;  // in which the odds grow by e
    return 1 / (1 + std::exp(-(margin_db - half_db) / width_db));
}

//! Each step's level has an error of its own, so two that barely pass fail more often
//! than one.
double joint_margin_db(std::array<double, 3> steps)
{
    constexpr double cost_db = 0.4,
                     apart_db = 1.2; // of an equal one; where it costs nothing
    std::sort(steps.begin(), steps.end());
    const auto cost = [&](double other) {
        return cost_db * std::max(1 - (other - steps[0]) / apart_db, 0.0);
    };
    return steps[0] - cost(steps[1]) - cost(steps[2]);
}

constexpr double ample_db = 3; // of margin, past which more has no merit

double end_backoff_db(const link_setting& way)
{
    return way.end_backoff * tdd_report::end_step_db;
}

//! Whether an end's own words are so weak that under one block in 10,000 would arrive.
bool is_hopeless(const link_setting& way, span<const hop_levels> directions)
{
    constexpr double lacking_db = 2.5;
    const auto lacks = [&](std::optional<double> level, std::optional<double> needed_db) {
        return needed_db &&
               level.value_or(-HUGE_VAL) - end_backoff_db(way) < *needed_db - lacking_db;
    };
    return std::any_of(
        directions.begin(), directions.end(), [&](const hop_levels& levels) {
            return lacks(levels.first_hop, way.mcs->whole_db) ||
                   lacks(levels.direct, way.mcs->vestigial_db);
        });
}

} // namespace

double seen_db(std::optional<double> level, double backoff_db, double other)
{
    constexpr double absent_db = -100; // no MCS works there
    return -db_of((1 + other) / power_of(level.value_or(absent_db) - backoff_db) +
                  distortion);
}

// A better radio would seem to have no noise at all, so the gain is bounded. Beside a
// strong sender the level only gives the ratio of the two, which must stay as it is.
double nominal_db(double measured_db, double backoff_db, double beside)
{
    const double error = power_of(-measured_db);
    // 6 dB, past which the correction is mostly its own error.
    constexpr double most_gain = 4;
    return backoff_db - db_of(std::max(error - distortion / beside, error / most_gain));
}

link_adaptation::link_adaptation(std::shared_ptr<const mcs_table> table,
                                 route allowed,
                                 int lag)
    : d_table(std::move(table)),
      d_route(allowed),
      d_setting{ &d_table->front() },
      d_held(lag, d_setting),
      d_forecasts(size_t{ round_trip_delays } * lag),
      d_link_margin(d_setting, lag)
{
}

double link_adaptation::second_hop_margin_db(const link_setting& way,
                                             span<const hop_levels> directions) const
{
    double least = HUGE_VAL;
    for (const hop_levels& levels : directions) {
        const double direct = levels.direct.value_or(unheard_db) - end_backoff_db(way);
        least = std::min(least,
                         seen_db(levels.second_hop,
                                 way.relay_backoff * tdd_report::relay_step_db,
                                 d_route == route::half_duplex ? 0 : power_of(direct)));
    }
    return least - way.mcs->resolution_db;
}

link_adaptation::step_margins
link_adaptation::margins_db(const link_setting& way,
                            span<const hop_levels> directions) const
{
    step_margins least{ HUGE_VAL,
                        way.relayed ? second_hop_margin_db(way, directions) : HUGE_VAL,
                        HUGE_VAL };
    for (const hop_levels& levels : directions) {
        const double first =
            seen_db(way.relayed ? levels.first_hop : levels.direct, end_backoff_db(way));
        least[0] = std::min(least[0], first - way.mcs->whole_db);
        if (const auto needed_db = way.mcs->vestigial_db)
            least[2] = std::min(least[2],
                                seen_db(levels.direct, end_backoff_db(way)) - *needed_db);
    }
    return least;
}

double link_adaptation::margin_db(const link_setting& way,
                                  span<const hop_levels> directions) const
{
    const step_margins all = margins_db(way, directions);
    return *std::min_element(all.begin(), all.end());
}

double link_adaptation::expected_bytes() const
{
    return d_setting.mcs->bytes() * share_at(d_margin_db - d_link_margin.db(d_setting));
}

// The bytes that should arrive, and among equals the margin.
double link_adaptation::merit(const link_setting& way,
                              span<const hop_levels> directions,
                              double reserve_db) const
{
    constexpr double for_relaying = 0.98; // the direct link is the quicker
    constexpr double for_staying = 1.02;  // which keeps the receivers' statistics
    // What the relay has to spare lets it back off, which lowers its echo.
    constexpr double useful_spare_db = 8, bytes_a_spare_db = 0.1, bytes_a_step = 0.01;
    const double margin =
        joint_margin_db(margins_db(way, directions)) - d_link_margin.db(way) - reserve_db;
    const double spare =
        way.relayed
            ? std::clamp(second_hop_margin_db(way, directions), 0.0, useful_spare_db)
            : useful_spare_db;
    const bool same = way.mcs == d_setting.mcs && way.relayed == d_setting.relayed &&
                      way.end_backoff == d_setting.end_backoff;
    return way.mcs->bytes() * share_at(margin) * (way.relayed ? for_relaying : 1) *
               (same ? for_staying : 1) +
           std::min(margin, ample_db) + bytes_a_spare_db * (spare - useful_spare_db) -
           bytes_a_step * way.end_backoff;
}

//! Whether an end at this back-off would drown the relay's words of an earlier setting.
bool link_adaptation::jams(const link_setting& earlier,
                           int end_backoff,
                           span<const hop_levels> directions) const
{
    constexpr double safe_db = 0.3, lost_db = -0.7;
    link_setting louder = earlier;
    louder.end_backoff = end_backoff;
    return earlier.relayed && end_backoff < earlier.end_backoff &&
           margin_db(earlier, directions) > lost_db &&
           second_hop_margin_db(louder, directions) < safe_db;
}

// A relay's power is its own echo, and its distortion lies over the direct link. Without
// words it need only be heard.
void link_adaptation::lower_relay(link_setting& way,
                                  span<const hop_levels> directions) const
{
    constexpr double kept_db = 2;
    const double spare = way.relayed ? second_hop_margin_db(way, directions) -
                                           margin_db(way, directions) - kept_db -
                                           d_link_margin.db(way)
                                     : directions[0].second_hop.value_or(0) - audible_db;
    way.relay_backoff = std::clamp(
        static_cast<int>(spare / tdd_report::relay_step_db), 0, tdd_report::most_steps);
}

const link_setting& link_adaptation::choose(span<const hop_levels> directions,
                                            double reserve_db)
{
    judge_forecast(directions);
    const bool has_relay =
        std::all_of(directions.begin(), directions.end(), [](const hop_levels& levels) {
            return levels.first_hop && levels.second_hop;
        });
    const auto best_of = [&](const auto& is_allowed) {
        link_setting best{ &d_table->front(), d_route != route::either };
        double highest = merit(best, directions, reserve_db);
        const auto consider = [&](const link_setting& way) {
            if (const double score = merit(way, directions, reserve_db);
                score > highest && is_allowed(way)) {
                highest = score;
                best = way;
            }
        };
        for (const mcs_entry& entry : *d_table) {
            if (!entry.vestigial_db && d_route == route::either)
                consider({ &entry, false });
            for (int backoff = 0; backoff <= tdd_report::most_steps && has_relay;
                 backoff++) {
                // More back-off only weakens the end's words, so none can do better.
                const link_setting way{ &entry, true, backoff };
                if (is_hopeless(way, directions) && highest > ample_db)
                    break;
                consider(way);
            }
        }
        return std::pair(best, highest);
    };
    const auto is_too_loud = [&](const link_setting& way) {
        return std::any_of(d_held.begin(), d_held.end(), [&](const link_setting& held) {
            return jams(held, way.end_backoff, directions);
        });
    };
    const auto goal = best_of([](const link_setting&) { return true; });
    link_setting best = goal.first;
    lower_relay(best, directions);
    // An undecoded relay word also buries the end's word under it, so a sudden rise in
    // power would lose 2 D slots. First comes a setting whose words can bear that rise.
    if (is_too_loud(best)) {
        const auto [between, score] = best_of([&](const link_setting& way) {
            return !is_too_loud(way) && !jams(way, goal.first.end_backoff, directions);
        });
        // Of the goal's merit; a slower step costs more than the loss.
        constexpr double least_share = 1.0 / 3;
        if (score > least_share * goal.second && !is_too_loud(between))
            best = between;
    }
    d_link_margin.note_goal(
        goal.first, margin_db(goal.first, directions), reserve_db > 0);
    d_margin_db = margin_db(best, directions);
    d_forecasts.back() = { best, d_margin_db };
    return use(best);
}

const link_setting& link_adaptation::choose_among(span<const hop_levels> outcomes,
                                                  double reserve_db,
                                                  std::optional<double> enough)
{
    link_setting best =
        most_goodput(*d_table,
                     outcomes,
                     { d_route == route::half_duplex, reserve_db, enough },
                     d_setting);
    // The relay backs off as far as nearly all outcomes allow.
    constexpr size_t one_in = 8;
    std::array<size_t, tdd_report::most_steps + 1> counts{};
    for (const hop_levels& levels : outcomes) {
        lower_relay(best, { &levels, 1 });
        counts[best.relay_backoff]++;
    }
    best.relay_backoff = 0;
    for (size_t fewer = counts[0]; fewer <= outcomes.size() / one_in;)
        fewer += counts[++best.relay_backoff];
    d_link_margin.note_goal(best, 0, true);
    std::fill(d_forecasts.begin(), d_forecasts.end(), std::nullopt);
    return use(best);
}

void link_adaptation::judge_forecast(span<const hop_levels> directions)
{
    std::rotate(d_forecasts.begin(), d_forecasts.begin() + 1, d_forecasts.end());
    if (const std::optional<forecast>& old = d_forecasts.back())
        d_link_margin.note_change(old->way,
                                  margin_db(old->way, directions) - old->margin_db);
}

const link_setting& link_adaptation::use(const link_setting& way)
{
    std::rotate(d_held.begin(), d_held.begin() + 1, d_held.end());
    return d_setting = d_held.back() = way;
}

const link_setting& link_adaptation::fall_back(bool relayed)
{
    const link_setting way{ &d_table->front(), relayed || d_route != route::either };
    d_link_margin.note_goal(way, 0, true);
    return use(way);
}

void link_adaptation::learn(int blocks, int lost)
{
    d_link_margin.learn(d_setting, d_margin_db, blocks, lost);
}

} // namespace gr::ldpcl
