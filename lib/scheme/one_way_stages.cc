// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/one_way_stages.h"

#include "scheme/outage.h"
#include "scheme/wyner_ziv.h"

namespace gr::ldpcl {
namespace {

double snr_heard(const reception& heard)
{
    return std::max(double{ heard.gain } * heard.gain / heard.noise_variance, 1e-30);
}

} // namespace

void share_out(one_way_plan& plan, double total, double relay_share)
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
    plan.resolution = { plan.compression ? plan.compression->words()
                                         : plan.split->resolution(),
                        arriving(plan.gains.rd, plan.relay_power),
                        plan.chain > 0 ? 1 : 1 + direct * direct };
    plan.vestigial = { plan.compression ? plan.book : plan.split->vestigial(),
                       direct,
                       1 };
}

std::vector<stage> stages_of(const one_way_plan& plan)
{
    if (plan.compression) {
        const double described =
            1 / (1 / snr_heard(plan.at_relay) + rounding_variance(plan.step));
        const auto variance =
            static_cast<float>(1 / (snr_heard(plan.vestigial) + described));
        return { { "the source's word with the relay's description",
                   { plan.book, 1, variance } },
                 { "the relay's word at the destination", plan.resolution } };
    }
    std::vector<stage> stages = { { "the source's word at the relay", plan.at_relay },
                                  { "the resolution word at the destination",
                                    plan.resolution } };
    if (plan.vestigial.signal)
        stages.push_back({ "the vestigial word at the destination", plan.vestigial });
    return stages;
}

double still_step(const one_way_plan& plan, double deviations)
{
    return step_spanning(deviations,
                         1 / snr_heard(plan.at_relay) +
                             1 / (1 + snr_heard(plan.vestigial)),
                         plan.compression->modulus());
}

} // namespace gr::ldpcl
