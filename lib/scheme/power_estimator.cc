// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/power_estimator.h"

#include "scheme/one_way_stages.h"
#include "scheme/wyner_ziv.h"

namespace gr::ldpcl {

power_estimator::power_estimator(const codebook::sptr& book, decoding_order order)
{
    plan_options decoding, compressing;
    decoding.decoding = order;
    for (const std::string& name : order == decoding_order::backward
                                       ? std::vector<std::string>{ "whole" }
                                       : split::suited(book)) {
        decoding.split = name;
        d_plans.emplace_back(book, usual_gap_db, one_way_gains{}, decoding);
    }
    compressing.relay = relaying::compress;
    for (const int modulus : compression::moduli()) {
        compressing.modulus = modulus;
        d_plans.emplace_back(book, usual_gap_db, one_way_gains{}, compressing);
    }
}

needed_powers power_estimator::at(const one_way_gains& gains) const
{
    const codebook::sptr& book = d_plans[0].book;
    one_way_bound_db(book->rate(), gains); // which checks them
    const double working_db = working_strain_db(book->n());
    constexpr double precision_db = 0.01; // finer than a strain is known
    const double link_db = least_db(
        [&](double snr) {
            return strain_db(
                       { { "", { book, static_cast<float>(std::sqrt(snr)), 1 } } }) <
                   working_db;
        },
        precision_db);
    needed_powers least{ HUGE_VAL, HUGE_VAL, link_db - 20 * std::log10(gains.sd) };
    for (one_way_plan plan : d_plans) {
        plan.gains = gains;
        const auto suffices = [&](double total) {
            return allocate({}, [&](double share) {
                       share_out(plan, total, share);
                       plan.step =
                           plan.compression ? still_step(plan, usual_deviations) : 0;
                       return strain_db(stages_of(plan));
                   }).strain_db < working_db;
        };
        double& best = plan.compression ? least.compress : least.decode;
        if (std::isinf(best) || suffices(std::pow(10, best / 10)))
            best = least_db(suffices, precision_db);
    }
    return least;
}

} // namespace gr::ldpcl
