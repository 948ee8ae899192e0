// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/tone_canceller.h"

#include "base/vectors.h"

#include <algorithm>

namespace gr::ldpcl {

tone_canceller::tone_canceller(const slot_layout& layout)
    : d_layout(layout),
      d_probe(layout),
      d_alias_step(1.0 * d_probe.stretches() / layout.length()),
      d_untouched(layout.cells()),
      d_examined(layout.fft_size)
{
}

void tone_canceller::subtract(const slot_timing& timing, grid& heard)
{
    d_probe.begin_slot(timing);
    d_untouched = heard;
    d_cleared = false;
    if (d_tones.empty())
        return;
    for (tone& one : d_tones) {
        one.subtracted = one;
        d_probe.tune(one.frequency);
        for (int stretch = 0; stretch < d_probe.stretches(); stretch++)
            d_probe.subtract(stretch, one.at(d_probe.middle_of(stretch)), heard);
    }
    // Only a slot that is read corrects a tone, so a wrong one that kept slots from being
    // read would stay for ever.
    if (!(energy_in(heard) <= 1.5f * energy_in(d_untouched))) {
        heard = d_untouched;
        d_tones.clear();
        d_cleared = true;
    }
}

void tone_canceller::subtract_again(grid& heard)
{
    heard = d_untouched;
    subtract(d_probe.timing(), heard);
}

//! Adds one if there is none, and room for it.
tone_canceller::tone* tone_canceller::offset_tone()
{
    for (tone& one : d_tones)
        if (one.is_offset)
            return &one;
    if (d_tones.size() == most_tones)
        return nullptr;
    d_tones.emplace_back().is_offset = true;
    return &d_tones.back();
}

void tone_canceller::set_offset(complex offset)
{
    for (tone& one : d_tones)
        one.amplitude -= one.is_offset ? offset - d_offset : 0;
    d_offset = offset;
}

void tone_canceller::remember()
{
    d_earlier[1] = d_earlier[0];
    d_earlier[0] = { d_tones, d_offset };
}

void tone_canceller::scale(float gain)
{
    d_unscaled = std::exchange(d_tones, d_earlier[1].first);
    tone* const offset = offset_tone();
    for (tone& one : d_tones) {
        one.amplitude *= gain;
        one.variance *= gain * gain;
        one.growth *= gain * gain;
    }
    if (offset != nullptr)
        offset->amplitude += gain * d_earlier[1].second - d_offset;
}

void tone_canceller::watch_offset(const grid_powers& precisions, const grid& residual)
{
    constexpr double least_snr = 30; // a weaker one costs under 0.1 dB
    d_probe.tune(0);
    if (d_probe.measure(0, precisions, residual).snr() > least_snr)
        offset_tone();
}

//! Returns how fast the tone is fading, as a change in each stretch.
complex
tone_canceller::follow(tone& one, const tone_probe::measurement& total, double time) const
{
    const complex predicted = one.at(time), error = total.amplitude - predicted;
    const double power = power_of(predicted), interval = time - one.time;
    one.variance += one.growth;
    const double surprise = power_of(error) / (one.variance + total.variance);
    const bool jumped = surprise > 12;
    if (jumped) // a new burst has a new phase
        one.variance += power_of(error);
    const double gain = one.variance / (one.variance + total.variance);
    one.variance *= 1 - gain;
    // The amplitude wanders as fast as the errors say, and a little in any case.
    one.growth = std::max(one.growth * std::exp(0.2 * (std::min(surprise, 4.0) - 1)),
                          1e-4 * power + 1e-3 * total.variance);
    if (!one.is_offset && interval > 0 &&
        interval < 2.0 * d_layout.length()) // about critically damped
        one.frequency +=
            0.3 * gain * gain * times(total.amplitude, std::conj(predicted)).imag() /
            (std::max<double>(power, power_of(total.amplitude)) + total.variance) /
            (2 * M_PI * interval);
    one.amplitude = predicted + static_cast<float>(gain) * error;
    one.time = time;
    one.foresight.add(std::clamp(
        (power_of(total.amplitude) - power_of(error)) / total.variance, -30.0, 30.0));
    return jumped ? 0 : static_cast<float>(gain * gain) * error;
}

bool tone_canceller::refine(const grid_powers& precisions, grid& residual, grid& heard)
{
    constexpr double harmful = 30; // times the measurement's variance
    bool far_off = d_cleared;
    for (tone& one : d_tones) {
        d_probe.tune(one.subtracted.frequency);
        for (int stretch = 0; stretch < d_probe.stretches(); stretch++) {
            const double time = d_probe.middle_of(stretch);
            const complex before = one.subtracted.at(time);
            tone_probe::measurement total =
                d_probe.measure(stretch, precisions, residual);
            far_off |= total.snr() > harmful;
            total.amplitude += before;
            const complex change = follow(one, total, time);
            d_probe.subtract(stretch, one.amplitude - before, residual, change);
            d_probe.subtract(stretch, one.amplitude - before, heard, change);
            if (stretch == 0)
                one.first_amplitude = one.amplitude;
        }
    }
    // Two that a slot cannot tell apart would only undo each other.
    for (auto one = d_tones.begin(); one != d_tones.end(); ++one)
        for (auto other = one + 1; other != d_tones.end();) {
            if (std::abs(other->frequency - one->frequency) > d_alias_step / 4) {
                ++other;
                continue;
            }
            one->amplitude += other->amplitude;
            one->first_amplitude += other->first_amplitude;
            one->is_offset |= other->is_offset;
            one->frequency = one->is_offset ? 0 : one->frequency;
            other = d_tones.erase(other);
        }
    // Anything fits a few known cells, but only a tone can be foreseen.
    const auto gone = [](const tone& one) {
        return one.foresight.count() > 8 && *one.foresight < 1;
    };
    d_tones.erase(std::remove_if(d_tones.begin(), d_tones.end(), gone), d_tones.end());
    return far_off;
}

void tone_canceller::scan(double middle,
                          double step,
                          span<float> snrs,
                          const grid_powers& precisions,
                          const grid& cells)
{
    double frequency = middle - step * static_cast<double>(snrs.size() - 1) / 2;
    for (float& sum : snrs) {
        d_probe.tune(frequency);
        sum += static_cast<float>(d_probe.measure(0, precisions, cells).snr());
        frequency += step;
    }
}

tone_canceller::tone tone_canceller::measured(double frequency,
                                              const grid_powers& precisions,
                                              const grid& cells)
{
    d_probe.tune(frequency);
    const auto [amplitude, variance] = d_probe.measure(0, precisions, cells);
    tone found;
    static_cast<tone_line&>(found) = { frequency, d_probe.middle_of(0), amplitude };
    found.variance = variance;
    found.growth = 0.05 * power_of(amplitude);
    return found;
}

// The loop holds as well on to a frequency that is a whole cycle a slot off, and few
// known cells lie near a tone to say otherwise. Many slots do.
void tone_canceller::check_aliases(tone& one,
                                   const grid_powers& precisions,
                                   grid& residual)
{
    if (one.is_offset || (one.slots++ > 24 && one.slots % 16 != 0))
        return;
    d_probe.tune(one.subtracted.frequency);
    d_probe.subtract(0, -one.first_amplitude, residual);
    scan(one.frequency, d_alias_step, one.snrs, precisions, residual);
    const auto best = std::max_element(one.snrs.begin(), one.snrs.end());
    const float own = one.snrs[aliases / 2];
    if (*best > own + 8) {
        const auto steps =
            static_cast<double>(best - one.snrs.begin()) - (aliases - 1) / 2.0;
        one = measured(one.frequency + steps * d_alias_step, precisions, residual);
        one.first_amplitude = one.amplitude;
    } else {
        for (float& sum : one.snrs) // so that it can change its mind
            sum = std::max(sum - own, -30.0f);
        d_probe.tune(one.subtracted.frequency);
    }
    d_probe.subtract(0, one.first_amplitude, residual);
}

// A tone shows in its neighbours' scans too, but best in its own.
bool tone_canceller::promote(const candidate& one,
                             const grid_powers& precisions,
                             const grid& residual)
{
    const double step = d_alias_step / 4;
    const float* const best = one.best();
    if (*best < 120 || one.mean_snr() < 6 || one.slots < 3)
        return false;
    const double curve = 2 * best[0] - best[-1] - best[1] + 1e-30;
    const double place = static_cast<double>(best - one.snrs.data()) -
                         (trials - 1) / 2.0 +
                         std::clamp((best[1] - best[-1]) / (2 * curve), -0.5, 0.5);
    const double frequency = one.frequency + place * step;
    if (std::any_of(d_tones.begin(), d_tones.end(), [&](const tone& other) {
            return std::abs(other.frequency - frequency) < d_alias_step / 2;
        }))
        return false;
    const bool is_offset = std::abs(frequency) < d_alias_step / 4;
    d_tones.push_back(measured(is_offset ? 0 : frequency, precisions, residual));
    d_tones.back().is_offset = is_offset;
    return true;
}

void tone_canceller::nominate(span<const float> weights)
{
    constexpr uint64_t rest = 64;          // slots, for noise that is no tone
    const auto is_peak = [&](int column) { // and not on a stronger tone's skirt
        const int from = std::max(column - 3, 0),
                  to = std::min(column + 4, d_layout.fft_size);
        return weights[column] <= *std::min_element(&weights[from], weights.data() + to);
    };
    int worst = -1;
    for (int column = 0; column < d_layout.fft_size; column++)
        if (d_examined[column] <= d_slots &&
            weights[column] < (worst < 0 ? 0.4f : weights[worst]) && is_peak(column))
            worst = column;
    if (worst < 0)
        return;
    // DC is not mapped, so a tone near it shows on either side.
    const int bin = worst - d_layout.fft_size / 2;
    const bool at_dc = std::abs(bin) == 1;
    for (int trial = at_dc ? -1 : bin; trial <= (at_dc ? 1 : bin); trial++)
        d_candidates.push_back(
            { d_layout.fft_size / 2 + trial,
              0,
              d_probe.timing().carrier + 1.0 * trial / d_layout.fft_size });
    for (const candidate& one : d_candidates)
        d_examined[one.column] = d_slots + rest;
}

std::optional<int> tone_canceller::search(span<const float> weights,
                                          const grid_powers& precisions,
                                          grid& residual)
{
    constexpr int patience = 24, near = 10; // slots; columns
    d_slots++;
    for (tone& one : d_tones)
        check_aliases(one, precisions, residual);
    if (d_tones.size() == most_tones)
        return std::nullopt;
    if (d_candidates.size() + 3 <= most_candidates)
        nominate(weights);
    if (d_candidates.empty())
        return std::nullopt;
    // Two thirds of a bin either way, so that the columns' scans overlap.
    const double step = d_alias_step / 4;
    const int reach =
        std::min<int>(std::lround(0.67 / d_layout.fft_size / step), trials / 2);
    for (candidate& one : d_candidates) {
        scan(one.frequency,
             step,
             span(one.snrs).subspan(trials / 2 - reach, 2 * reach + 1),
             precisions,
             residual);
        one.slots++;
    }
    const candidate& best = *std::max_element(
        d_candidates.begin(), d_candidates.end(), [](const auto& a, const auto& b) {
            return a.mean_snr() < b.mean_snr();
        });
    const int column = best.column;
    const bool found = promote(best, precisions, residual);
    const auto done = [&](const candidate& one) {
        if (!found || std::abs(one.column - column) > near)
            return one.slots >= patience;
        d_examined[one.column] = 0;
        return true;
    };
    d_candidates.erase(std::remove_if(d_candidates.begin(), d_candidates.end(), done),
                       d_candidates.end());
    return found ? std::optional(column) : std::nullopt;
}

} // namespace gr::ldpcl
