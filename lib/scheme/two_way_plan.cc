/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/require.h"
#include "scheme/allocation.h"
#include "scheme/sum_splitter.h"

namespace gr::ldpcl {
namespace {

signal_set::sptr sum_of(const two_way_plan& plan)
{
    const std::array draws = { impl(*plan.books[0]).typical_points(),
                               impl(*plan.books[1]).typical_points() };
    signal_model sum = sum_of_two(*plan.books[0])->model();
    sum.gaussian = impl(*plan.books[0]).options().centred;
    sum.offset *= static_cast<float>(plan.weights[0] + plan.weights[1]) / 2;
    std::vector<int32_t> second(sum.n());
    sum.normalise([&](uint64_t index, int32_t* u) {
        draws[0](2 * index, u);
        draws[1](2 * index + 1, second.data());
        add_points(u, plan.weights[0] - 1, u, u, sum.n());
        add_points(u, plan.weights[1], second.data(), u, sum.n());
    });
    return make_signal_set(std::move(sum));
}

void use_split(two_way_plan& plan, const split::sptr& chosen)
{
    require(impl(*chosen).type() != split_impl::kind::subset,
            "a subset split does not survive a sum: two-way needs coset:Q, shaped:Q or "
            "whole");
    plan.split = chosen;
    for (const int side : { 0, 1 }) {
        const codebook::sptr& other = plan.books[1 - side];
        inverse_weight(*plan.split, plan.weights[side]);
        plan.resolutions[side].signal = plan.split->resolution();
        plan.vestigials[side].signal =
            (other == chosen->book() ? chosen : split::make(other, chosen->name()))
                ->vestigial();
    }
}

//! The stages that messages to the terminals in \p sides pass through.
std::vector<stage> share_out(two_way_plan& plan,
                             double total,
                             double relay_share,
                             const std::vector<int>& sides)
{
    const two_way_gains& h = plan.gains;
    const std::array up = { h.sr, *h.dr }, down = { *h.rs, h.rd },
                     across = { *h.ds, h.sd };

    // Both lattices must reach the relay as whole multiples of one step, the paper's rho.
    std::array<double, 2> cost{};
    for (const int side : { 0, 1 })
        cost[side] =
            std::pow(plan.weights[side] / (up[side] * plan.books[side]->scale()), 2);
    const double rho_squared = total * (1 - relay_share) / (cost[0] + cost[1]);
    plan.source_powers = { rho_squared * cost[0], rho_squared * cost[1] };
    plan.relay_power = total * relay_share;
    plan.at_relay.gain =
        static_cast<float>(std::sqrt(rho_squared) / plan.at_relay.signal->scale());

    std::vector<stage> stages = { { "the sum at the relay", plan.at_relay } };
    for (const int side : sides) {
        const auto direct =
            static_cast<float>(across[side] * std::sqrt(plan.source_powers[1 - side]));
        plan.resolutions[side].gain =
            static_cast<float>(down[side] * std::sqrt(plan.relay_power));
        plan.resolutions[side].noise_variance = 1 + direct * direct;
        plan.vestigials[side].gain = direct;
        const std::string direction =
            fmt::format(" word from S{} to S{}", 2 - side, 1 + side);
        stages.push_back({ "the resolution" + direction, plan.resolutions[side] });
        if (plan.vestigials[side].signal)
            stages.push_back({ "the vestigial" + direction, plan.vestigials[side] });
    }
    return stages;
}

// A direction far beyond saving, as in the paper's own setting, should not drag the
// other down with it.
allocation share_for(two_way_plan& plan, double total, const plan_options& options)
{
    const auto best_for = [&](const std::vector<int>& sides) {
        return allocate(options, [&](double share) {
            return strain_db(share_out(plan, total, share, sides));
        });
    };
    const allocation both = best_for({ 0, 1 }), first = best_for({ 0 }),
                     second = best_for({ 1 });
    const allocation alone = first.strain_db < second.strain_db ? first : second;
    constexpr double beyond_saving_db = 6; // no share of the power makes up so much
    const bool give_up =
        both.strain_db > std::max(alone.strain_db + beyond_saving_db, 0.0);
    return { give_up ? alone.relay_share : both.relay_share, both.strain_db };
}

} // namespace

two_way_plan::two_way_plan(const codebook::sptr& book,
                           double gap_db,
                           const two_way_gains& gains,
                           const two_way_options& options)
    : books{ require_given("the codebook", book),
             options.book_2 ? options.book_2 : book },
      weights(options.weights),
      gains{ gains.sr,
             gains.rd,
             gains.sd,
             gains.rs.value_or(gains.sr),
             gains.dr.value_or(gains.rd),
             gains.ds.value_or(gains.sd) },
      delay(require_within("the delay", options.delay, 1, max_delay)),
      bound_db(two_way_bound_db(books[0]->rate(), books[1]->rate(), gains))
{
    require(options.decoding == decoding_order::forward && !options.chain,
            "backward decoding and its chains are for one-way only");
    require(options.relay == relaying::decode && !options.modulus && !options.step,
            "compressing is for one-way only");
    require(options.fading.empty(), "fading is for one link and for one-way only");
    const double total = total_power(bound_db, gap_db);
    const codebook::sptr common = common_book(books);
    for (const int weight : weights)
        require_within("a weight", weight, 1, 255);
    at_relay.signal = sum_of(*this);

    std::vector<std::string> names =
        candidate_splits({ books[0], books[1] }, options, "coset:2");
    if (options.split.empty() &&
        weights[0] * weights[1] % 3 == 0) // 3 would have no inverse
        for (const char* name : { "shaped:3", "shaped:6", "shaped:12" })
            names.erase(std::remove(names.begin(), names.end(), name), names.end());
    use_split(*this,
              choose_split(
                  common, names, bound_db, [&](const split::sptr& trial, double power) {
                      use_split(*this, trial);
                      return share_for(*this, power, options).strain_db;
                  }));
    const allocation best = share_for(*this, total, options);
    require((gains.sd > 0 && this->gains.ds > 0) || !split->vestigial(),
            "with no direct link, the split must be whole, not {}",
            split->name());
    warnings = hopeless(share_out(*this, total, best.relay_share, { 0, 1 }));
}

} // namespace gr::ldpcl
