// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/require.h"
#include "scheme/allocation.h"
#include "scheme/chain_decoder.h"
#include "scheme/outage.h"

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
    if (options.decoding == decoding_order::backward) {
        require(options.split.empty() || options.split == "whole",
                "backward decoding forwards whole words: the split cannot be {}",
                options.split);
        options.split = "whole";
    }
    return options;
}

std::vector<stage> share_out(one_way_plan& plan, double total, double relay_share)
{
    plan.source_power = total * (1 - relay_share);
    plan.relay_power = total * relay_share;
    const auto arriving = [](double gain, double power) {
        return static_cast<float>(gain * std::sqrt(power));
    };
    const float direct = arriving(plan.gains.sd, plan.source_power);
    plan.at_relay = { plan.book,
                      arriving(plan.gains.sr, plan.source_power),
                      static_cast<float>(noise_at_relay(plan.gains, plan.relay_power)) };
    plan.resolution = { plan.split->resolution(),
                        arriving(plan.gains.rd, plan.relay_power),
                        plan.chain > 0 ? 1 : 1 + direct * direct };
    plan.vestigial = { plan.split->vestigial(), direct, 1 };
    std::vector<stage> stages = { { "the source's word at the relay", plan.at_relay },
                                  { "the resolution word at the destination",
                                    plan.resolution } };
    if (plan.vestigial.signal)
        stages.push_back({ "the vestigial word at the destination", plan.vestigial });
    return stages;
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
    if (law && chain == 0) // in bounded memory
        latency =
            1 + delay * std::clamp(most_samples / book->n() / delay, 1, fading_patience);
    const auto share_for = [&](const split::sptr& trial, double power) {
        split = trial;
        if (law)
            return allocate_in_fading(options, [&](double share) {
                share_out(*this, power, share);
                return 10 * std::log10(expected_losses(law, *this) + 1e-300);
            });
        return allocate(options, [&](double share) {
            return strain_db(share_out(*this, power, share));
        });
    };
    const allocation best =
        share_for(choose_split(book,
                               candidate_splits({ book }, options, "subset"),
                               bound_db + (law ? usual_fade_db : 0),
                               [&](const split::sptr& trial, double power) {
                                   return share_for(trial, power).strain_db;
                               }),
                  total);
    require(gains.sd > 0 || !split->vestigial(),
            "with no direct link, the split must be whole, not {}",
            split->name());
    const std::vector<stage> stages = share_out(*this, total, best.relay_share);
    if (!law) {
        warnings = hopeless(stages);
        return;
    }
    // An ideal code would send in every slot.
    const double share = duty(chain, delay);
    outage =
        decode_forward_outage(law,
                              snrs_of(gains, share * source_power, share * relay_power),
                              std::pow(10, link_bound_db(rate) / 10));
}

} // namespace gr::ldpcl
