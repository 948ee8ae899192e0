// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/require.h"
#include "scheme/outage.h"

#include <boost/math/tools/minima.hpp>
#include <gnuradio/ldpcl/two_way_plan.h>

#include <algorithm>

namespace gr::ldpcl {
namespace {

double needed_snr(double rate)
{
    return std::exp2(2 * require_within("the rate", rate, 1e-6, 32.0)) - 1;
}

double squared(const char* name, double gain, double least = 1e-6)
{
    return std::pow(require_within(name, gain, least, 1e6), 2);
}

} // namespace

double link_bound_db(double rate) { return 10 * std::log10(needed_snr(rate)); }

// The relay must decode, and the two powers arriving at the destination must add up.
// What the first leaves to do falls to the source, or to the relay, whose echo then makes
// the source raise its power too.
double one_way_bound_db(double rate, const one_way_gains& gains)
{
    const double snr = needed_snr(rate);
    const double direct = squared("h_sd", gains.sd, 0);
    const double source = snr / squared("h_sr", gains.sr);
    const double missing = std::max(snr - direct * source, 0.0);
    require_within("echo_db", gains.echo_db.value_or(0), -200.0, 100.0);
    const double raised =
        source * (noise_at_relay(gains, 1) - 1); // for each unit of power
    const double by_relay = (squared("h_rd", gains.rd) + direct * raised) / (1 + raised);
    return 10 * std::log10(source + missing / std::max(direct, by_relay));
}

// Let a_i be the SNR of terminal i at the relay, with a_1 = t s and a_2 = (1 - t) s. The
// relay decodes if t (1 + s) and (1 - t)(1 + s) reach 2^(2 R_i), and makes up what the
// direct links lack. For each t the total is piecewise linear in s, so its least is at a
// corner; t is searched.
double two_way_bound_db(double rate_1, double rate_2, const two_way_gains& gains)
{
    using pair = std::array<double, 2>; // for the message from terminal 1, and from 2
    const pair snr = { needed_snr(rate_1), needed_snr(rate_2) };
    const pair up = { squared("h_sr", gains.sr),
                      squared("h_rd", gains.dr.value_or(gains.rd)) };
    const pair down = { squared("h_rd", gains.rd),
                        squared("h_rs", gains.rs.value_or(gains.sr)) };
    const pair direct = { squared("h_sd", gains.sd, 0),
                          squared("h_ds", gains.ds.value_or(gains.sd), 0) };

    const auto least_total = [&](double log_odds) {
        const pair share = { 1 / (1 + std::exp(-log_odds)),
                             1 / (1 + std::exp(log_odds)) };
        const double lowest =
            std::max((1 + snr[0]) / share[0], (1 + snr[1]) / share[1]) - 1;
        // Message i needs a relay power of start[i] - slope[i] * s.
        const pair start = { snr[0] / down[0], snr[1] / down[1] };
        const pair slope = { direct[0] * share[0] / (up[0] * down[0]),
                             direct[1] * share[1] / (up[1] * down[1]) };
        double least = HUGE_VAL;
        for (const double s : { lowest,
                                start[0] / slope[0],
                                start[1] / slope[1],
                                (start[0] - start[1]) / (slope[0] - slope[1]) })
            if (std::isfinite(s) && s >= lowest)
                least = std::min(
                    least,
                    s * (share[0] / up[0] + share[1] / up[1]) +
                        std::max(
                            { start[0] - slope[0] * s, start[1] - slope[1] * s, 0.0 }));
        return least;
    };

    constexpr double step = 0.05;
    const double balanced = std::log((1 + snr[0]) / (1 + snr[1]));
    double best = balanced;
    constexpr int steps = 1200; // either way, which spans any two gains allowed
    for (int i = -steps; i <= steps; i++)
        if (least_total(balanced + i * step) < least_total(best))
            best = balanced + i * step;
    const double refined =
        boost::math::tools::brent_find_minima(least_total,
                                              best - step,
                                              best + step,
                                              std::numeric_limits<double>::digits / 2)
            .second;
    return 10 * std::log10(std::min(refined, least_total(best)));
}

} // namespace gr::ldpcl
