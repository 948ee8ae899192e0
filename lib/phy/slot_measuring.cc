// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/vectors.h"
#include "phy/slot_receiver.h"
#include <algorithm>

namespace gr::ldpcl {

span<const complex> slot_receiver::channel(sender who) const
{
    return span(d_links[who].estimator->response())
        .subspan(d_layout.symbols() / 2 * d_layout.fft_size, d_layout.fft_size);
}

float slot_receiver::power(sender who) const
{
    return energy_in(channel(who)) / static_cast<float>(d_layout.band());
}

double slot_receiver::sinr_db(sender who, float noise) const
{
    const size_t first = d_layout.first_column(), count = d_layout.band();
    return -10 * std::log10(
                     equaliser::variance(channel(who).subspan(first, count),
                                         noise,
                                         d_model.noise().excess().subspan(first, count)));
}

void slot_receiver::measure(sender who, sender_measurements& measured) const
{
    const link& one = d_links[who];
    const grid& response = one.estimator->response();
    const size_t size = d_layout.fft_size;
    measured.epoch = d_model.of(who).epoch;
    measured.power = power(who);
    measured.noise = clean_noise(who);
    measured.relief = one.relief;
    measured.own_relief = one.own_relief;
    measured.earlier_power = d_model.of(who).history.earlier();
    measured.sinr_db = sinr_db(who, measured.noise);
    measured.delay = mean_delay(channel(who));
    measured.cfo_error = std::arg(inner(span(response).subspan(size), response)) /
                         (2 * M_PI * d_layout.symbol_length());
    measured.channel = one.estimator->measurements();
    if (!d_studies)
        return;

    // A path outside the estimator's reach is in the residual, and is put back.
    const pilot_set& place = pilot_set_of(who);
    std::copy_n(&response[place.training_symbol * size], size, measured.response.begin());
    const size_t count = place.training_elements + place.control_elements;
    const float spacing = static_cast<float>(d_layout.band()) /
                          static_cast<float>(count) / d_layout.pilot_power;
    for (const uint32_t element : span(place.pilots).first(count))
        measured.response[element % size] +=
            times(d_residual[element], std::conj(one.sent[element])) * spacing;
}

// A resource element under an unknown word counts too, for less: a tone may lie where
// none is known.
void slot_receiver::measure_noise(slot_measurements& measured)
{
    const float level = fill_precisions(false);
    const size_t size = d_layout.fft_size, first = d_layout.first_column();
    float *const sums = measured.column_noise.data(), *const elements =
                                                          measured.column_elements.data();
    std::fill_n(sums, size, 0);
    std::fill_n(elements, size, 0);
    for (size_t row = 0; row < d_noise.size(); row += size) {
        const float* const precisions = &d_noise[row];
        const complex* const left = &d_residual[row];
        for (size_t column = first, end = first + d_layout.band(); column < end;
             column++) {
            // The part of its variance that is noise.
            const float share = level * precisions[column];
            sums[column] += share * (share * (power_of(left[column]) + level) - level);
            elements[column] += share * share;
        }
    }
    measured.noise_epoch = d_model.noise_epoch();
    measured.residual.swap(d_residual);
    measured.precisions.swap(d_noise);
    d_residual_is_stale = true;
}

void slot_receiver::measure_distortion(slot_measurements& measured) const
{
    measured.timing = d_timing;
    measured.leader.reset();
    measured.off_time.reset();
    for (const sender who : all_senders) {
        measured.senders[who].heard = false;
        measured.senders[who].distortion = d_links[who].distortion;
    }
}

void slot_receiver::measure(slot_measurements& measured)
{
    if (d_studies)
        update_residual();
    measure_distortion(measured);
    measured.hit = hit();
    measured.is_studied = d_studies && !measured.hit.any();
    measured.relay_has_words = relay_has_words();
    measured.leader = d_leader;
    for (const sender who : all_senders) {
        measured.senders[who].heard = heard(who) != nullptr;
        if (heard(who) != nullptr)
            measure(who, measured.senders[who]);
    }
    measured.tones = d_tones.measurements();
    if (measured.is_studied)
        measure_noise(measured);
}

} // namespace gr::ldpcl
