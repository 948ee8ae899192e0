// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/require.h"
#include "scheme/allocation.h"
#include "scheme/outage.h"

#include <boost/math/distributions/normal.hpp>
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

//! For a power of 1 at each sender, and no echo.
link_snrs checked_snrs(const one_way_gains& gains)
{
    require_within("echo_db", gains.echo_db.value_or(0), -200.0, 100.0);
    return { squared("h_sr", gains.sr),
             squared("h_rd", gains.rd),
             squared("h_sd", gains.sd, 0) };
}

} // namespace

double link_bound_db(double rate) { return 10 * std::log10(needed_snr(rate)); }

// The rate is C - sqrt(V / n) Q^-1(error rate) + log2(n) / 2n, with the dispersion V.
double normal_approximation_db(double rate, int n, double block_error_rate)
{
    needed_snr(rate);
    require(n > 0, "n must be positive, not {}", n);
    require(block_error_rate > 0 && block_error_rate < 1,
            "the block error rate must lie between 0 and 1, not {}",
            block_error_rate);
    const double for_nothing = std::log2(n) / (2.0 * n),
                 deviations = -quantile(boost::math::normal(), block_error_rate);
    require(rate > for_nothing,
            "the normal approximation does not hold for {:g} bits in a block of {}",
            rate * n,
            n);
    return least_db([&](double snr) {
        const double dispersion = (1 - std::pow(1 + snr, -2)) / 2; // in nats squared
        return (std::log1p(snr) / 2 - std::sqrt(dispersion / n) * deviations) * M_LOG2E +
                   for_nothing >=
               rate;
    });
}

// The relay must decode, and the two powers arriving at the destination must add up.
// What the first leaves to do falls to the source, or to the relay, whose echo then makes
// the source raise its power too.
double one_way_bound_db(double rate, const one_way_gains& gains)
{
    const double snr = needed_snr(rate);
    const link_snrs unit = checked_snrs(gains);
    const double source = snr / unit.sr;
    const double missing = std::max(snr - unit.sd * source, 0.0);
    const double raised =
        source * (noise_at_relay(gains, 1) - 1); // for each unit of power
    const double by_relay = (unit.rd + unit.sd * raised) / (1 + raised);
    return 10 * std::log10(source + missing / std::max(unit.sd, by_relay));
}

// The source's fresh signal must reach the relay. What the destination then lacks comes
// from both senders in phase, whose amplitudes add.
double coherent_bound_db(double rate, const one_way_gains& gains)
{
    const double snr = needed_snr(rate);
    const link_snrs unit = checked_snrs(gains);
    return least_db([&](double total) {
        const auto lack_db = [&](double share) {
            const double relay = total * share,
                         fresh = snr * noise_at_relay(gains, relay) / unit.sr,
                         old = total - relay - fresh;
            if (old <
                0) // more than any that the relay decodes at, and falling toward them
                return std::log1p(-old / total) + 1e3;
            const double both = std::sqrt(unit.sd * old) + std::sqrt(unit.rd * relay);
            return 10 * std::log10(snr / (unit.sd * fresh + both * both));
        };
        return allocate({}, lack_db).strain_db <= 0;
    });
}

double compress_forward_bound_db(double rate, const one_way_gains& gains)
{
    const double snr = needed_snr(rate);
    checked_snrs(gains);
    return least_db([&](double total) {
        const auto lack_db = [&](double share) {
            const link_snrs links = snrs_of(gains, total * (1 - share), total * share);
            return 10 * std::log10(snr / compress_forward_snr(links));
        };
        return allocate({}, lack_db).strain_db <= 0;
    });
}

// As with coherent combining, but both receivers together must hear the fresh signal.
double cut_set_bound_db(double rate, const one_way_gains& gains)
{
    const double snr = needed_snr(rate);
    const link_snrs unit = checked_snrs(gains);
    const double fresh = snr / (unit.sr + unit.sd);
    return 10 * std::log10(fresh + (snr - unit.sd * fresh) / (unit.sd + unit.rd));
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
