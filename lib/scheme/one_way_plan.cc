// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/require.h"
#include "scheme/chain_decoder.h"
#include "scheme/compress_plan.h"
#include "scheme/one_way_stages.h"
#include "scheme/outage.h"
#include "scheme/split_advice.h"

namespace gr::ldpcl {
namespace {

// That a destination holds in fading: 100 MB with their points.
constexpr int most_samples = 1 << 23;

constexpr double usual_fade_db = 20; // that a plan with fading is made to bear
// Turns of D slots for which a block may wait in fading. With the relay midway, one slot
// in six lets a run of failures be undone.
constexpr int fading_patience = 48;

int chain_of(const plan_options& options)
{
    // Its D idle slots then cost 1.5% of the rate at D = 1.
    constexpr int usual_chain = 64;
    if (options.decoding == decoding_order::backward)
        return require_within(
            "the chain", options.chain.value_or(usual_chain), 1, max_chain);
    require(!options.chain, "a chain needs backward decoding");
    return 0;
}

//! The share of the slots in which source and relay each send.
double duty(int chain, int delay)
{
    return chain > 0 ? static_cast<double>(chain) / (chain + delay) : 1;
}

plan_options with_implied_split(plan_options options)
{
    if (options.relay == relaying::compress) {
        require(options.split.empty(),
                "a relay that compresses has no split, so it cannot be {}",
                options.split);
        require(options.decoding == decoding_order::forward,
                "backward decoding needs a relay that decodes");
    } else {
        require(!options.modulus && !options.step,
                "a modulus or a step needs a relay that compresses");
    }
    if (options.decoding == decoding_order::backward) {
        require(options.split.empty() || options.split == "whole",
                "backward decoding forwards whole words: the split cannot be {}",
                options.split);
        options.split = "whole";
    }
    return options;
}

//! Gives a plan its split, powers and receptions.
void plan_decoding(one_way_plan& plan, const plan_options& options, double total)
{
    const block_fading law(plan.fading);
    const auto share_for = [&](const split::sptr& trial, double power) {
        plan.split = trial;
        if (law)
            return allocate_in_fading(options, [&](double share) {
                share_out(plan, power, share);
                return 10 * std::log10(expected_losses(law, plan) + 1e-300);
            });
        return allocate(options, [&](double share) {
            share_out(plan, power, share);
            return strain_db(stages_of(plan));
        });
    };
    const allocation best =
        share_for(choose_split(plan.book,
                               candidate_splits({ plan.book }, options, "subset"),
                               plan.bound_db + (law ? usual_fade_db : 0),
                               [&](const split::sptr& trial, double power) {
                                   return share_for(trial, power).strain_db;
                               }),
                  total);
    require(plan.gains.sd > 0 || !plan.split->vestigial(),
            "with no direct link, the split must be whole, not {}",
            plan.split->name());
    share_out(plan, total, best.relay_share);
}

} // namespace

one_way_plan::one_way_plan(const codebook::sptr& book,
                           double gap_db,
                           const one_way_gains& gains,
                           const plan_options& asked)
    : book(require_given("the codebook", book)),
      gains(gains),
      delay(require_within("the delay", asked.delay, 1, max_delay)),
      decoding(asked.decoding),
      chain(chain_of(asked)),
      rate(book->rate() * duty(chain, delay)),
      latency(std::max(chain, 1) + delay)
{
    const plan_options options = with_implied_split(asked);
    bound_db = one_way_bound_db(rate, gains);
    const double total = total_power(bound_db, gap_db) / duty(chain, delay);
    const block_fading law(options.fading);
    fading = law.name();
    if (options.relay == relaying::compress) {
        // A gap to the bound of a scheme that is not used would say little of this one.
        const double usual_db = compress_forward_bound_db(rate, gains) + usual_gap_db +
                                (law ? usual_fade_db : 0);
        plan_compression(*this, options, std::pow(10, usual_db / 10), total);
    } else {
        if (law && chain == 0) // in bounded memory
            latency =
                1 +
                delay * std::clamp(most_samples / book->n() / delay, 1, fading_patience);
        plan_decoding(*this, options, total);
    }
    if (!law) {
        // One that was chosen to suit a given share is not at fault.
        const bool may_blame_split =
            split && chain == 0 && (!options.relay_share || !options.split.empty());
        warnings = hopeless(stages_of(*this));
        if (const auto warning = may_blame_split ? split_warning(*this) : std::nullopt)
            warnings.push_back(*warning);
        return;
    }
    // An ideal code would send in every slot.
    const double share = duty(chain, delay);
    outage = (compression ? compress_forward_outage : decode_forward_outage)(
        law,
        snrs_of(gains, share * source_power, share * relay_power),
        std::pow(10, link_bound_db(rate) / 10));
}

} // namespace gr::ldpcl
