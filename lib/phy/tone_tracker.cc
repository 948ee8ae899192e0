// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/tone_tracker.h"
#include <algorithm>
#include <utility>

namespace gr::ldpcl {

namespace {

//! Of summed SNRs, by which another frequency must win: odds of 3000 to 1.
constexpr float convincing = 8;

//! A new tone's frequency is checked in each of so many slots.
constexpr int checked_slots = 24;

//! In steps from the middle of a scan, by a parabola through the best of its inner
//! trials.
double peak_of(span<const float> snrs)
{
    const float* const best = std::max_element(&snrs[1], &snrs[snrs.size() - 1]);
    const double curve = 2 * best[0] - best[-1] - best[1] + 1e-30;
    return static_cast<double>(best - snrs.data()) -
           static_cast<double>(snrs.size() - 1) / 2 +
           std::clamp((best[1] - best[-1]) / (2 * curve), -0.5, 0.5);
}

} // namespace

tone_tracker::tone_tracker(const slot_layout& layout)
    : d_layout(layout), d_probe(layout), d_examined(layout.fft_size)
{
}

// The slot was read with older tones than these, so its measurements are followed again.
void tone_tracker::learn(const tone_measurements& measured)
{
    if (measured.is_new) {
        d_set = measured.after;
    } else {
        d_set.set_offset(measured.after.offset);
        for (const auto& [id, time, value] : measured.sightings)
            if (tracked_tone* const one = d_set.find(id))
                one->follow(value, time, d_layout.length());
        d_set.tidy(d_probe.resolution());
        for (tracked_tone& one : d_set.tones)
            one.first_amplitude = 0;
        for (const tracked_tone& read : measured.after.tones)
            if (tracked_tone* const one = d_set.find(read.id)) {
                one->subtracted = read.subtracted;
                one->first_amplitude = read.first_amplitude;
            } else if (measured.adds_offset && read.is_offset && has_room_at(0)) {
                d_set.tones.push_back(read);
            }
    }
    d_earlier = std::exchange(d_last, d_set);
}

bool tone_tracker::is_searching() const
{
    return (!d_candidates.empty() && d_set.tones.size() < tone_set::most) ||
           std::any_of(d_set.tones.begin(), d_set.tones.end(), [](const auto& one) {
               return one.slots <= checked_slots;
           });
}

bool tone_tracker::has_room_at(double frequency) const
{
    return d_set.tones.size() < tone_set::most &&
           std::none_of(d_set.tones.begin(), d_set.tones.end(), [&](const auto& other) {
               return std::abs(other.frequency - frequency) < d_probe.alias_step() / 2;
           });
}

void tone_tracker::scan(double middle,
                        double step,
                        span<float> snrs,
                        const grid_powers& precisions,
                        const grid& elements)
{
    double frequency = middle - step * static_cast<double>(snrs.size() - 1) / 2;
    for (float& sum : snrs) {
        d_probe.tune(frequency);
        sum += static_cast<float>(d_probe.measure(0, precisions, elements).snr());
        frequency += step;
    }
}

tracked_tone tone_tracker::discover(double frequency,
                                    const grid_powers& precisions,
                                    const grid& elements)
{
    d_probe.tune(frequency);
    const auto [amplitude, variance] = d_probe.measure(0, precisions, elements);
    tracked_tone found;
    found.id = ++d_discoveries;
    static_cast<tone_line&>(found) = { frequency, d_probe.middle_of(0), amplitude };
    found.variance = variance;
    // Of its power, while its frequency is rough.
    constexpr double first_growth = 0.05;
    found.growth = first_growth * power_of(amplitude);
    return found;
}

// The loop holds as well on to a frequency that is a whole cycle a slot off, and few
// pilots lie near a tone to say otherwise. Many slots do.
std::optional<double> tone_tracker::better_alias(tracked_tone& one,
                                                 const grid_powers& precisions,
                                                 const grid& elements)
{
    scan(one.frequency, d_probe.alias_step(), one.snrs, precisions, elements);
    const auto best = std::max_element(one.snrs.begin(), one.snrs.end());
    const float own = one.snrs[tracked_tone::aliases / 2];
    if (*best > own + convincing)
        return one.frequency +
               d_probe.alias_step() * (static_cast<double>(best - one.snrs.begin()) -
                                       (tracked_tone::aliases - 1) / 2.0);
    constexpr float worst = -30; // so that it can change its mind
    for (float& sum : one.snrs)
        sum = std::max(sum - own, worst);
    return std::nullopt;
}

// The loop cannot pull in from a good part of a cycle a slot. What such a tone leaves
// would be found as a second, and the two would keep each other off.
std::optional<double> tone_tracker::better_neighbour(const tracked_tone& one,
                                                     const grid_powers& precisions,
                                                     const grid& elements)
{
    std::array<float, 9> snrs{}; // as far as the nearest aliases
    scan(one.frequency, d_probe.resolution(), snrs, precisions, elements);
    if (*std::max_element(snrs.begin() + 1, snrs.end() - 1) <=
        snrs[snrs.size() / 2] + convincing)
        return std::nullopt;
    return one.frequency + peak_of(snrs) * d_probe.resolution();
}

void tone_tracker::check_frequency(tracked_tone& one,
                                   const grid_powers& precisions,
                                   grid& residual)
{
    constexpr int period = 16; // slots, for an old tone
    if (one.slots++ > checked_slots && one.slots % period != 0)
        return;
    d_probe.tune(one.subtracted.frequency);
    d_probe.subtract(0, -one.first_amplitude, residual);
    constexpr int trial = 1; // stretch: a new burst's phase is never foreseen
    std::optional<double> better;
    if (one.is_unforeseen_after(trial))
        better = better_neighbour(one, precisions, residual);
    if (!better)
        better = better_alias(one, precisions, residual);
    if (better) {
        one = discover(*better, precisions, residual);
        one.first_amplitude = one.amplitude;
    } else {
        d_probe.tune(one.subtracted.frequency);
    }
    d_probe.subtract(0, one.first_amplitude, residual);
}

// A tone shows in its neighbours' scans too, but best in its own.
bool tone_tracker::promote(const candidate& one,
                           const grid_powers& precisions,
                           const grid& residual)
{
    // SNRs: a weaker tone is too poorly followed to be worth it.
    constexpr float least_sum = 120, least_mean = 6;
    constexpr int least_slots = 3; // so that one disturbed slot is no tone
    if (*one.best() < least_sum || one.mean_snr() < least_mean || one.slots < least_slots)
        return false;
    const double frequency = one.frequency + peak_of(one.snrs) * d_probe.resolution();
    if (!has_room_at(frequency))
        return false;
    const bool is_offset = std::abs(frequency) < d_probe.resolution();
    d_set.tones.push_back(discover(is_offset ? 0 : frequency, precisions, residual));
    d_set.tones.back().is_offset = is_offset;
    return true;
}

void tone_tracker::nominate(span<const float> weights)
{
    constexpr uint64_t rest = 64;          // slots, for noise that is no tone
    constexpr int skirt = 3;               // columns, which hold most of a tone's leakage
    constexpr float noisy = 0.4f;          // of a column's weight: 4 dB over the rest
    const auto is_peak = [&](int column) { // and not on a stronger tone's skirt
        const int from = std::max(column - skirt, 0),
                  to = std::min(column + skirt + 1, d_layout.fft_size);
        return weights[column] <= *std::min_element(&weights[from], weights.data() + to);
    };
    int worst = -1;
    for (int column = 0; column < d_layout.fft_size; column++)
        if (d_examined[column] <= d_slots &&
            weights[column] < (worst < 0 ? noisy : weights[worst]) && is_peak(column))
            worst = column;
    if (worst < 0)
        return;
    // DC is not mapped, so a tone near it shows on either side.
    const int subcarrier = worst - d_layout.fft_size / 2;
    const bool at_dc = std::abs(subcarrier) == 1;
    for (int trial = at_dc ? -1 : subcarrier; trial <= (at_dc ? 1 : subcarrier); trial++)
        d_candidates.push_back(
            { d_layout.fft_size / 2 + trial,
              0,
              d_probe.timing().cfo + 1.0 * trial / d_layout.fft_size });
    for (const candidate& one : d_candidates)
        d_examined[one.column] = d_slots + rest;
}

std::optional<int> tone_tracker::search(const slot_timing& timing,
                                        span<const float> weights,
                                        const grid_powers& precisions,
                                        grid& residual)
{
    constexpr int patience = 24, near = 10; // slots; columns
    d_slots++;
    d_probe.begin_slot(timing);
    for (tracked_tone& one : d_set.tones)
        check_frequency(one, precisions, residual);
    if (d_set.tones.size() == tone_set::most)
        return std::nullopt;
    constexpr size_t most_at_once = 3; // DC and its two neighbours
    if (d_candidates.size() + most_at_once <= most_candidates)
        nominate(weights);
    if (d_candidates.empty())
        return std::nullopt;
    constexpr double subcarriers = 0.67; // either way, so that the columns' scans overlap
    const double step = d_probe.resolution();
    const int reach =
        std::min<int>(std::lround(subcarriers / d_layout.fft_size / step), trials / 2);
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
