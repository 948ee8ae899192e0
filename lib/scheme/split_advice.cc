// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/split_advice.h"

#include "scheme/one_way_stages.h"
#include "scheme/split_impl.h"

#include <fmt/format.h>

namespace gr::ldpcl {
namespace {

//! The least of any ideal split, at the best shares of this \p total power.
double ideal_strain_db(one_way_plan plan, double total)
{
    const auto strain_with = [&](double bits, const signal_set::sptr& vestigial) {
        const auto easier = static_cast<float>(
            std::pow(10, (link_bound_db(plan.book->rate()) - link_bound_db(bits)) / 20));
        return allocate({},
                        [&](double share) {
                            share_out(plan, total, share);
                            plan.resolution = { plan.book,
                                                plan.resolution.gain * easier,
                                                plan.resolution.noise_variance };
                            plan.vestigial.signal = vestigial;
                            return strain_db(stages_of(plan));
                        })
            .strain_db;
    };
    double least = strain_with(plan.book->rate(), nullptr);
    for (const int q : shaped_moduli)
        if (std::log2(q) + least_vestigial_bits < plan.book->rate())
            least =
                std::min(least,
                         strain_with(std::log2(q),
                                     make_signal_set(coarse_model(impl(*plan.book), q))));
    return least;
}

} // namespace

std::optional<std::string> split_warning(const one_way_plan& plan)
{
    constexpr double plain_db = 0.5; // of strain; a split that fits loses less
    const double strain = strain_db(stages_of(plan));
    if (strain < bearable_strain_db(plan.book->n()))
        return std::nullopt;
    // A share that was given may be at fault instead.
    one_way_plan trial = plan;
    const double total = plan.source_power + plan.relay_power;
    const double least = allocate({},
                                  [&](double share) {
                                      share_out(trial, total, share);
                                      return strain_db(stages_of(trial));
                                  })
                             .strain_db,
                 ideal = ideal_strain_db(plan, total);
    if (ideal > 0 || least - ideal < plain_db) // the former is hopeless with any split
        return std::nullopt;
    return fmt::format("the split {} limits this plan, and not the code: it costs about "
                       "{:.1f} dB of margin",
                       plan.split->name(),
                       least - ideal);
}

} // namespace gr::ldpcl
