// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/vectors.h"
#include "phy/slot_receiver.h"

#include <algorithm>

namespace gr::ldpcl {

bool slot_receiver::shows_distortion(sender who) const
{
    constexpr float least_snr = 50; // distortion lies 25 dB or more under a signal
    return heard(who) != nullptr && power(who) >= least_snr * noise(who);
}

// Of a relay none of whose words is known, the guesses would be too poor.
bool slot_receiver::holds_distortion() const
{
    return !d_links[from_relay].cancelled &&
           (knows_any(from_relay) || knows_all(from_relay)) &&
           shows_distortion(from_relay);
}

bool slot_receiver::relay_has_words() const
{
    return heard(from_relay) != nullptr && heard(from_relay)->blocks != 0;
}

float slot_receiver::clean_noise(sender who) const
{
    const running_mean& relief = d_model.of(who).relief[relay_has_words() ? 1 : 0];
    double share = !d_studies && relief.count() > 0 && holds_distortion() ? *relief : 1;
    if (d_links[who].deferred && !d_links[who].cancelled)
        share *= *d_model.of(who).own_relief;
    return noise(who) * static_cast<float>(share);
}

bool slot_receiver::defer_cancelling(sender who)
{
    return d_links[who].deferred = !d_studies && d_model.of(who).own_relief.count() > 0;
}

//! Leaves the residual and the precisions ready. Empty if no distortion would show.
std::optional<known_signal> slot_receiver::bare_distortion(sender who)
{
    if (!shows_distortion(who))
        return std::nullopt;
    const link& one = d_links[who];
    update_residual();
    const known_signal known{
        guess(who), one.estimator->response(), one.cfo, d_timing.cfo
    };
    fill_precisions(true);
    for (size_t dc = d_layout.fft_size / 2; dc < d_noise.size(); dc += d_layout.fft_size)
        d_noise[dc] = 0; // the source's carrier leakage lies there
    d_distortion.begin_slot(known);
    return known;
}

void slot_receiver::study_own_image()
{
    link& one = d_links[from_source];
    if (!one.what || one.what->number % study_period != 0 || one.cancelled)
        return;
    if (const auto known = bare_distortion(from_source))
        d_distortion.study(*known,
                           0,
                           d_noise,
                           d_residual,
                           d_model.of(from_source).distortion,
                           one.distortion);
}

bool slot_receiver::cancel(sender who)
{
    const std::optional<known_signal> known = bare_distortion(who);
    if (!known)
        return false;
    link& one = d_links[who];
    const distortion_model& learnt = d_model.of(who).distortion;
    const bool is_first = !std::exchange(one.cancelled, true);
    if (!is_first) {
        add_multiple(one.distorted, 1, d_heard);
        add_multiple(one.distorted, 1, d_residual);
    }
    one.distorted = d_residual;
    if (d_studies || learnt.is_young())
        d_distortion.study(
            *known, one.image_correction, d_noise, d_residual, learnt, one.distortion);
    // Until it is cancelled, the distortion itself counts in this slot's noise.
    const auto level = std::min<float>(noise(who), *d_model.levels(who).noise);
    d_distortion.cancel(
        *known, one.image_correction, level, d_noise, d_residual, learnt, one.distortion);
    add_multiple(d_residual, -1, one.distorted);
    add_multiple(one.distorted, -1, d_heard);

    std::array<float, sender_count> before{};
    for (const sender each : all_senders)
        before[each] = noise(each);
    refit();
    if (!is_first || !d_studies)
        return true;
    if (who != from_relay)
        one.own_relief = noise(who) / before[who];
    for (const sender each : all_senders)
        if (who == from_relay && heard(each) != nullptr)
            d_links[each].relief = noise(each) / before[each];
    return true;
}

} // namespace gr::ldpcl
