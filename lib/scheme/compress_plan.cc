// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/compress_plan.h"

#include "base/require.h"
#include "scheme/one_way_stages.h"
#include "scheme/outage.h"
#include "scheme/wyner_ziv.h"

namespace gr::ldpcl {
namespace {

//! A wider step leaves fewer wrapped samples, and more noise. This balances their losses.
double balanced_deviations(one_way_plan& plan)
{
    // The least serve where one block in 100 is lost anyway: fewer would gain no power.
    // With the most, wraps lose none in a million.
    constexpr double least = 4.7, most = 7;
    double low = least, high = most;
    // Either of 0.46 deviations and 0.3 dB of margin is worth a decade of lost blocks.
    constexpr double deviations_a_db = 1.5, precision = 0.01;
    while (high - low > precision) {
        const double middle = (low + high) / 2;
        plan.step = still_step(plan, middle);
        const double margin_db =
            working_strain_db(plan.book->n()) - strain_db(stages_of(plan));
        (middle < least + deviations_a_db * margin_db ? low : high) = middle;
    }
    return high;
}

//! Both set the plan's powers and step, and return a cost in dB.
double plan_for_still_links(one_way_plan& plan,
                            const plan_options& options,
                            double total,
                            bool balanced)
{
    double deviations = usual_deviations;
    const auto strain = [&](double share) {
        share_out(plan, total, share);
        plan.step = options.step.value_or(still_step(plan, deviations));
        return strain_db(stages_of(plan));
    };
    const double first = strain(allocate(options, strain).relay_share);
    if (!balanced)
        return first;
    deviations = balanced_deviations(plan);
    return strain(allocate(options, strain).relay_share);
}

// The relay does not know how far the direct link has faded. A wider step helps in deeper
// fades, but less.
double plan_for_fading(one_way_plan& plan, const plan_options& options, double total)
{
    const block_fading law(plan.fading);
    const thresholds needed{ waterfall_snr(plan.book),
                             waterfall_snr(plan.compression->words()) };
    const auto step_for = [&](double unknown) {
        return step_spanning(usual_deviations, unknown, plan.compression->modulus());
    };
    std::vector steps = { options.step.value_or(step_for(1)) };
    for (int halvings = 1; !options.step && std::exp2(halvings - 1) < needed.source;
         halvings++)
        steps.push_back(step_for(std::exp2(-halvings)));

    const auto cost = [&](double share) {
        share_out(plan, total, share);
        return 10 * std::log10(expected_compressed_losses(law, plan, needed) + 1e-300);
    };
    allocation best{ 0, HUGE_VAL };
    double best_step = 0;
    for (const double step : steps) {
        plan.step = step;
        if (const allocation found = allocate_in_fading(options, cost);
            found.strain_db < best.strain_db) {
            best = found;
            best_step = step;
        }
    }
    plan.step = best_step;
    return cost(best.relay_share);
}

} // namespace

void plan_compression(one_way_plan& plan,
                      const plan_options& options,
                      double usual_power,
                      double total)
{
    if (options.step) {
        checked_step(*options.step);
        require(options.modulus.has_value(),
                "a step suits one modulus only: give that too");
    }
    const auto cost_at = [&](double power, bool balanced) {
        return plan.fading.empty() ? plan_for_still_links(plan, options, power, balanced)
                                   : plan_for_fading(plan, options, power);
    };
    compression::sptr best;
    double least = HUGE_VAL;
    for (const int modulus :
         options.modulus ? std::vector{ *options.modulus } : compression::moduli()) {
        plan.compression = compression::make(plan.book, modulus);
        if (const double cost = cost_at(usual_power, false); !best || cost < least) {
            least = cost;
            best = plan.compression;
        }
    }
    plan.compression = best;
    cost_at(total, true);
    plan.step = std::min(plan.step, widest_step);
}

} // namespace gr::ldpcl
