// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/tone.h"
#include <utility>

namespace gr::ldpcl {

complex
tracked_tone::follow(const tone_probe::measurement& measured, double now, int slot_length)
{
    constexpr double jump = 12; // of the surprise, which chance exceeds once in 160,000
    const complex predicted = at(now), error = measured.amplitude - predicted;
    const double power = power_of(predicted), interval = now - time;
    variance += growth;
    const double surprise = power_of(error) / (variance + measured.variance);
    const bool jumped = surprise > jump;
    if (jumped) // a new burst has a new phase
        variance += power_of(error);
    const double gain = variance / (variance + measured.variance);
    variance *= 1 - gain;

    // The amplitude wanders as fast as the errors say, and a little in any case.
    constexpr double pace = 0.2, most_surprise = 4; // so one stretch at most doubles it
    constexpr double of_power = 1e-4, of_noise = 1e-3;
    growth = std::max(growth * std::exp(pace * (std::min(surprise, most_surprise) - 1)),
                      of_power * power + of_noise * measured.variance);

    constexpr double loop_gain = 0.3; // about critically damped
    const bool is_first_jump = !std::exchange(has_jumped, jumped) && jumped;
    if (!is_offset && !is_first_jump && interval > 0 && interval < 2.0 * slot_length)
        frequency +=
            loop_gain * gain * gain *
            times(measured.amplitude, std::conj(predicted)).imag() /
            (std::max<double>(power, power_of(measured.amplitude)) + measured.variance) /
            (2 * M_PI * interval);
    amplitude = predicted + static_cast<float>(gain) * error;
    time = now;

    // Times the noise: one jump must not outweigh the rest.
    constexpr double most_saving = 30;
    foresight.add(
        std::clamp((power_of(measured.amplitude) - power_of(error)) / measured.variance,
                   -most_saving,
                   most_saving));
    return jumped ? 0 : static_cast<float>(gain * gain) * error;
}

void tone_set::set_offset(complex to)
{
    for (tracked_tone& one : tones)
        one.amplitude -= one.is_offset ? to - offset : 0;
    offset = to;
}

tracked_tone* tone_set::find(uint64_t id)
{
    for (tracked_tone& one : tones)
        if (one.id == id)
            return &one;
    return nullptr;
}

void tone_set::tidy(double apart)
{
    // Two that a slot cannot tell apart would only undo each other.
    for (auto one = tones.begin(); one != tones.end(); ++one)
        for (auto other = one + 1; other != tones.end();) {
            if (std::abs(other->frequency - one->frequency) > apart) {
                ++other;
                continue;
            }
            one->amplitude += other->amplitude;
            one->first_amplitude += other->first_amplitude;
            one->is_offset |= other->is_offset;
            one->frequency = one->is_offset ? 0 : one->frequency;
            other = tones.erase(other);
        }
    // Anything fits a few pilots, but only a tone can be foreseen.
    constexpr int trial = 8; // stretches, in which its frequency settles
    const auto gone = [](const tracked_tone& one) {
        return one.is_unforeseen_after(trial);
    };
    tones.erase(std::remove_if(tones.begin(), tones.end(), gone), tones.end());
}

} // namespace gr::ldpcl
