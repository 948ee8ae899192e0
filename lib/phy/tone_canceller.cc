// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/tone_canceller.h"
#include "base/vectors.h"
#include <algorithm>
#include <tuple>
#include <utility>

namespace gr::ldpcl {

namespace {

//! Times the variance of a tone's measurement. A weaker one costs under 0.1 dB.
constexpr double harmful_snr = 30;
//! And this, under 0.01 dB.
constexpr double idle_snr = 2;

} // namespace

tone_canceller::tone_canceller(const slot_layout& layout, const tone_tracker& tracker)
    : d_layout(layout),
      d_tracker(tracker),
      d_probe(layout),
      d_untouched(layout.elements())
{
    d_measured.sightings.reserve(tone_set::most * d_probe.stretches());
}

void tone_canceller::subtract(const slot_timing& timing, complex offset, grid& heard)
{
    d_probe.begin_slot(timing);
    d_untouched = heard;
    d_measured.after = d_tracker.tones();
    d_measured.after.set_offset(offset);
    d_measured.is_new = d_measured.adds_offset = false;
    d_measured.sightings.clear();
    predict(heard);
}

void tone_canceller::subtract_again(grid& heard)
{
    heard = d_untouched;
    predict(heard);
}

void tone_canceller::predict(grid& heard)
{
    // More energy: a slot's own share of them may be little.
    constexpr float tolerated = 1.5;
    d_cleared = false;
    for (auto& tones = d_measured.after.tones; !tones.empty();) {
        float amplitudes = 0;
        for (tracked_tone& one : tones) {
            amplitudes += std::sqrt(power_of(one.amplitude));
            one.subtracted = one;
            d_probe.tune(one.frequency);
            for (int stretch = 0; stretch < d_probe.stretches(); stretch++)
                d_probe.subtract(stretch, one.at(d_probe.middle_of(stretch)), heard);
        }
        // Most tones are so weak that one symbol shows them to be harmless.
        constexpr float harmless = 0.04f; // of the energy, whose root adds 20% at most
        if (amplitudes * amplitudes * static_cast<float>(d_layout.symbols()) /
                    d_layout.subcarrier_power <
                harmless * energy_in(d_layout.row_of(d_untouched, 0)) ||
            energy_in(heard) <= tolerated * energy_in(d_untouched))
            return;
        // Only a slot that is read corrects a tone, so a wrong one that kept slots from
        // being read would stay for ever. The strongest goes first.
        heard = d_untouched;
        tones.erase(std::max_element(
            tones.begin(), tones.end(), [](const auto& a, const auto& b) {
                return power_of(a.amplitude) < power_of(b.amplitude);
            }));
        d_cleared = d_measured.is_new = true;
    }
}

//! Adds one if there is none, and room for it.
tracked_tone* tone_canceller::offset_tone()
{
    auto& tones = d_measured.after.tones;
    for (tracked_tone& one : tones)
        if (one.is_offset)
            return &one;
    if (tones.size() == tone_set::most)
        return nullptr;
    tones.emplace_back().is_offset = true;
    return &tones.back();
}

void tone_canceller::scale(float gain)
{
    tone_set& set = d_measured.after;
    d_unscaled = { set, std::exchange(d_measured.is_new, true) };
    set.tones = d_tracker.earlier().tones;
    tracked_tone* const offset = offset_tone();
    for (tracked_tone& one : set.tones) {
        one.amplitude *= gain;
        one.variance *= gain * gain;
        one.growth *= gain * gain;
    }
    if (offset != nullptr)
        offset->amplitude += gain * d_tracker.earlier().offset - set.offset;
}

void tone_canceller::undo_scaling()
{
    std::tie(d_measured.after, d_measured.is_new) = d_unscaled;
}

void tone_canceller::watch_offset(const grid_powers& precisions, const grid& residual)
{
    d_probe.tune(0);
    const size_t known = d_measured.after.tones.size();
    if (d_probe.measure(0, precisions, residual).snr() > harmful_snr)
        offset_tone();
    d_measured.adds_offset |= d_measured.after.tones.size() > known;
}

bool tone_canceller::refine(const grid_powers& precisions,
                            grid& residual,
                            grid& heard,
                            bool exact)
{
    bool far_off = d_cleared;
    d_measured.sightings.clear();
    for (tracked_tone& one : d_measured.after.tones) {
        d_probe.tune(one.subtracted.frequency);
        for (int stretch = 0; stretch < d_probe.stretches(); stretch++) {
            const double time = d_probe.middle_of(stretch);
            const complex before = one.subtracted.at(time);
            tone_probe::measurement total =
                d_probe.measure(stretch, precisions, residual);
            far_off |= total.snr() > harmful_snr;
            total.amplitude += before;
            d_measured.sightings.push_back({ one.id, time, total });

            // The tracker has yet to learn of the stretches in between.
            const double elapsed =
                std::max((time - one.time) * d_probe.alias_step(), 1.0);
            one.variance += (elapsed - 1) * one.growth;
            const complex change =
                one.follow(total, time, d_layout.length()) / static_cast<float>(elapsed);
            if (!exact && power_of(one.amplitude - before) < idle_snr * total.variance)
                continue;
            d_probe.subtract(stretch, one.amplitude - before, residual, change);
            d_probe.subtract(stretch, one.amplitude - before, heard, change);
            if (stretch == 0)
                one.first_amplitude = one.amplitude;
        }
    }
    d_measured.after.tidy(d_probe.resolution());
    return far_off;
}

} // namespace gr::ldpcl
