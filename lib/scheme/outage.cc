// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/outage.h"

#include "scheme/allocation.h"
#include "scheme/wyner_ziv.h"

#include <cmath>

namespace gr::ldpcl {
namespace {

// Times its mean, which a link's SNR passes once in 10^11.
constexpr double highest_fade = 25;

//! The integral of \p f over a link's SNRs from 0 to \p most, by their probabilities. The
//! steps are finest at both ends.
template <typename Function>
double over_snrs(const block_fading& law, double mean, double most, Function f)
{
    constexpr int steps = 200;
    const auto snr_at = [&](double i) {
        return most * std::pow(std::sin(M_PI_2 * i / steps), 2);
    };
    double sum = 0, before = 0;
    for (int i = 0; i < steps; i++) {
        const double share = law.below(snr_at(i + 1), mean);
        sum += share > before ? (share - before) * f(snr_at(i + 0.5)) : 0;
        before = share;
    }
    return sum;
}

double either(double one, double other) { return one + other - one * other; }

//! Of sr rd / (sr + rd + noise). The first hop's excess over \p needed goes in equal
//! ratios.
double
cascade_below(const block_fading& law, link_snrs means, double needed, double noise)
{
    constexpr int steps = 300;
    // Of the excess at which the second hop starts to suffice.
    constexpr double negligible = 1e-6;
    const double least =
                     negligible * std::min(needed, needed * needed / means.rd) + 1e-300,
                 ratio = std::pow(std::max(highest_fade * means.sr / least, 2.0),
                                  1.0 / steps);
    double excess = least, before = law.below(needed + excess, means.sr), sum = before;
    for (int i = 0; i < steps; i++, excess *= ratio) {
        const double share = law.below(needed + excess * ratio, means.sr),
                     middle = excess * std::sqrt(ratio);
        sum += (share - before) *
               law.below(needed * (needed + middle + noise) / middle, means.rd);
        before = share;
    }
    return sum;
}

// From its start a chain is decoded by the direct link, and from its end by the relay's,
// each as far as its first fade.
double losses_in_chains(double direct, double relayed, int length)
{
    double sum = 0;
    for (int place = 1; place <= length; place++)
        sum += (1 - std::pow(1 - direct, place)) *
               (1 - std::pow(1 - relayed, length - place + 1));
    return sum / length;
}

} // namespace

double noise_at_relay(const one_way_gains& gains, double relay_power)
{
    return 1 + (gains.echo_db ? std::pow(10, *gains.echo_db / 10) * relay_power : 0);
}

link_snrs snrs_of(const one_way_gains& gains, double source_power, double relay_power)
{
    return { gains.sr * gains.sr * source_power / noise_at_relay(gains, relay_power),
             gains.rd * gains.rd * relay_power,
             gains.sd * gains.sd * source_power };
}

double compress_forward_snr(link_snrs links)
{
    return links.sd + links.sr * links.rd / (links.sr + links.rd + links.sd + 1);
}

double decode_forward_outage(const block_fading& law, link_snrs means, double needed)
{
    const double deaf = law.below(needed, means.sr);
    return over_snrs(law, means.sd, needed, [&](double direct) {
        return either(deaf, law.below(needed - direct, means.rd));
    });
}

double amplify_forward_outage(const block_fading& law, link_snrs means, double needed)
{
    return over_snrs(law, means.sd, needed, [&](double direct) {
        return cascade_below(law, means, needed - direct, 1);
    });
}

double compress_forward_outage(const block_fading& law, link_snrs means, double needed)
{
    return over_snrs(law, means.sd, needed, [&](double direct) {
        return cascade_below(law, means, needed - direct, 1 + direct);
    });
}

double cut_set_outage(const block_fading& law, link_snrs means, double needed)
{
    return over_snrs(law, means.sd, needed, [&](double direct) {
        return either(law.below(needed - direct, means.sr),
                      law.below(needed - direct, means.rd));
    });
}

double jammed(const block_fading& law, double wanted, double other, double needed)
{
    if (other <= 0)
        return law.below(needed, wanted);
    return over_snrs(law, other, highest_fade * other, [&](double snr) {
        return law.below(needed * (1 + snr), wanted);
    });
}

double expected_losses(const block_fading& law, const one_way_plan& plan)
{
    const link_snrs means = snrs_of(plan.gains, plan.source_power, plan.relay_power);
    const double whole = waterfall_snr(plan.book), deaf = law.below(whole, means.sr);
    if (plan.chain > 0)
        return losses_in_chains(law.below(whole, means.sd),
                                either(deaf, law.below(whole, means.rd)),
                                (plan.chain + plan.delay - 1) / plan.delay);

    const double resolution = waterfall_snr(plan.resolution.signal);
    const double unresolved = jammed(law, means.rd, means.sd, resolution),
                 faded = law.below(whole, means.sd),
                 buried = jammed(law, means.sd, means.rd, whole);
    // The share of slots that hold a relay word which is not known in time.
    const double stays = (1 - deaf) * unresolved,
                 jam =
                     stays * faded / (1 - stays * std::max(buried - faded, 0.0) + 1e-12),
                 failed = faded + std::min(jam, 1.0) * (buried - faded);
    if (plan.vestigial.signal) { // which is of no use while it is buried too
        const double needed = waterfall_snr(plan.vestigial.signal),
                     alone = either(deaf, unresolved);
        return alone * failed +
               (1 - alone) * ((1 - jam) * law.below(needed, means.sd) +
                              jam * jammed(law, means.sd, means.rd, needed));
    }
    // A block is saved by a run of sound relay words that ends in a slot where one sender
    // stands out.
    const double sound = (1 - deaf) * (1 - law.below(resolution, means.rd));
    const double ends = std::min(2 - unresolved - buried, 1.0),
                 goes_on = sound * (1 - ends);
    const double saved = sound * ends *
                         (1 - std::pow(goes_on, (plan.latency - 1) / plan.delay)) /
                         (1 - goes_on + 1e-300);
    return failed * (1 - saved);
}

double expected_compressed_losses(const block_fading& law,
                                  const one_way_plan& plan,
                                  thresholds needed)
{
    const link_snrs means = snrs_of(plan.gains, plan.source_power, plan.relay_power);
    const int modulus = plan.compression->modulus();
    const auto over_direct = [&](double most, auto f) {
        return means.sd > 0
                   ? over_snrs(law, means.sd, std::min(most, highest_fade * means.sd), f)
                   : f(0.0);
    };
    const auto unresolved = [&](double direct) {
        return law.below(needed.relay * (1 + direct), means.rd);
    };
    // Neither word stands out from the other.
    const auto tangled = [&](double direct) {
        return std::max(
            unresolved(direct) - law.below(direct / needed.source - 1, means.rd), 0.0);
    };
    const double undescribed = over_direct(HUGE_VAL, unresolved);

    constexpr double least_deviations = 3.6; // with fewer, wraps lose many blocks
    const double widening =
        rounding_variance(step_spanning(usual_deviations, 1, modulus));
    const auto unsaved = [&](double direct) {
        const double most_noise =
            (1 / (needed.source - direct) - rounding_variance(plan.step)) /
            (1 + widening);
        if (most_noise <= 0 ||
            plan.step < step_spanning(least_deviations, 1 / (1 + direct), modulus))
            return 1.0;
        return either(undescribed, law.below(1 / most_noise, means.sr));
    };
    // A tangled slot tells next to nothing of the source's word.
    return over_direct(HUGE_VAL, tangled) * unsaved(0) +
           over_direct(needed.source, [&](double direct) {
               return (1 - unresolved(direct)) * unsaved(direct);
           });
}

} // namespace gr::ldpcl
