// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/require.h"
#include "relay/allocation.h"

namespace gr::ldpcl {
namespace {

std::vector<stage> share_out(one_way_plan& plan, double total, double relay_share)
{
    plan.source_power = total * (1 - relay_share);
    plan.relay_power = total * relay_share;
    const auto arriving = [](double gain, double power) {
        return static_cast<float>(gain * std::sqrt(power));
    };
    const float direct = arriving(plan.gains.sd, plan.source_power);
    plan.at_relay = { plan.book, arriving(plan.gains.sr, plan.source_power), 1 };
    plan.resolution = { plan.split->resolution(),
                        arriving(plan.gains.rd, plan.relay_power),
                        1 + direct * direct };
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
                           const plan_options& options)
    : book(require_given("the codebook", book)),
      gains(gains),
      delay(require_within("the delay", options.delay, 1, max_delay)),
      bound_db(one_way_bound_db(book->rate(), gains))
{
    const double total = total_power(bound_db, gap_db);
    allocation best{ 0, HUGE_VAL };
    split::sptr chosen;
    for (const std::string& name : candidate_splits({ book }, options, "subset")) {
        split = split::make(book, name);
        const allocation found = allocate(options, [&](double share) {
            return strain_db(share_out(*this, total, share));
        });
        if (found.strain_db < best.strain_db) {
            best = found;
            chosen = split;
        }
    }
    split = chosen;
    require(gains.sd > 0 || !split->vestigial(),
            "with no direct link, the split must be whole, not {}",
            split->name());
    warnings = hopeless(share_out(*this, total, best.relay_share));
}

} // namespace gr::ldpcl
