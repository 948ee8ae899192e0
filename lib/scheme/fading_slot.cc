// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/fading_slot.h"
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace gr::ldpcl {

namespace {

// Of the logarithm of the odds that the relay sent. A relay mostly does, so silence must
// be the plainer.
constexpr double surely_silent = -3, surely_sent = 10;

// In order, so that every machine rounds alike.
double mean_product(span<const float> a, span<const float> b)
{
    return std::inner_product(a.data(), a.data() + a.size(), b.data(), 0.0) /
           static_cast<double>(a.size());
}

} // namespace

void fading_slot::load(span<const float> samples, float source_gain, float relay_gain)
{
    std::copy_n(samples.first(d_rest.size()).data(), d_rest.size(), d_rest.begin());
    d_source = source_gain;
    d_relay = relay_gain;
}

//! By the energy that is left in the slot, as if all were Gaussian.
double fading_slot::odds_of_relay() const
{
    if (d_relay == 0)
        return -HUGE_VAL;
    const double without = 1 + d_source * d_source, with = without + d_relay * d_relay;
    return static_cast<double>(d_rest.size()) / 2 *
           (std::log(without / with) +
            mean_product(d_rest, d_rest) * (1 / without - 1 / with));
}

bool fading_slot::holds(sender who, size_t /*block*/) const
{
    return who == from_relay ? odds_of_relay() > surely_silent : d_source != 0;
}

received_word fading_slot::observe(sender who, size_t /*block*/, span<float> /*scratch*/)
{
    if (who == from_relay)
        return { d_rest.data(), d_relay, 1 + d_source * d_source };
    const double odds = odds_of_relay();
    if (!(odds > surely_silent))
        return { d_rest.data(), d_source, 1 };
    return { d_rest.data(),
             d_source,
             1 + d_relay * d_relay,
             odds < surely_sent ? std::optional(1.0f) : std::nullopt };
}

bool fading_slot::cancel(sender who, size_t /*block*/, span<const float> word)
{
    if (who == from_relay) {
        const double odds =
            static_cast<double>(d_rest.size()) * d_relay *
            (mean_product(d_rest, word) - d_relay * mean_product(word, word) / 2) /
            (1 + d_source * d_source);
        if (!(odds > surely_silent))
            return false;
    }
    const float gain = std::exchange(who == from_relay ? d_relay : d_source, 0);
    std::transform(
        d_rest.begin(), d_rest.end(), word.data(), d_rest.begin(), [=](float a, float b) {
            return a - gain * b;
        });
    return true;
}

} // namespace gr::ldpcl
