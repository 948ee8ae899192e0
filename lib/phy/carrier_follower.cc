// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/carrier_follower.h"

#include "base/vectors.h"
#include "phy/slot_tracker.h"

#include <algorithm>

namespace gr::ldpcl {
namespace {

// In slots. A crystal's wander shows in the phase, and hardly in the timing.
constexpr int phase_memory = 12, timing_memory = 128, channel_memory = 64;

} // namespace

carrier_follower::carrier_follower(const slot_layout& layout)
    : d_layout(layout),
      d_mean(layout.fft_size),
      d_aligned(layout.fft_size),
      d_ratio(layout.fft_size)
{
}

double carrier_follower::slots_until(double start) const
{
    return std::round((start - d_start) / d_period);
}

//! The channel as it would be, had the slot been read at the lines' timing and phase.
void carrier_follower::align(const slot_timing& read, span<const complex> channel)
{
    const double middle = (d_layout.body() + d_layout.symbol_length()) / 2.0;
    const double since = static_cast<double>(read.first_sample()) + middle - d_start;
    delay_row(channel, read.start - d_start, d_aligned);
    const complex rotation = phasor(read.cfo * middle - d_phase - d_cfo * since);
    for (complex& value : d_aligned)
        value = times(value, rotation);
}

void carrier_follower::restart(const slot_timing& read,
                               const slot_timing& rough,
                               span<const complex> channel)
{
    d_count = 1;
    d_start = rough.start;
    d_period = d_layout.length() * (1 + rough.drift);
    d_cfo = rough.cfo;
    align(read, channel);
    d_mean = d_aligned;
}

void carrier_follower::add(const slot_timing& read,
                           const slot_timing& rough,
                           span<const complex> channel)
{
    const double slots = d_count > 0 ? slots_until(rough.start) : 0;
    if (slots < 1)
        return restart(read, rough, channel);
    d_start += slots * d_period;
    d_phase = std::remainder(d_phase + slots * d_period * d_cfo, 1);
    align(read, channel);
    const complex match = inner(d_aligned, d_mean);
    // From the receiver's first path, which moves by a few.
    constexpr double most_samples = 6;
    constexpr double most_cycles = 0.15; // a slot, from the receiver's carrier
    // Squared correlation; less is another channel.
    constexpr float least_likeness = 0.85f;
    // Past half a cycle a slot, the phases cannot tell one carrier from another.
    if (std::abs(d_start - rough.start) > most_samples ||
        std::abs(d_cfo - rough.cfo) * d_period > most_cycles ||
        !(power_of(match) > least_likeness * energy_in(d_aligned) * energy_in(d_mean)))
        return restart(read, rough, channel);

    const size_t size = d_ratio.size(), lag = d_layout.half_band;
    for (size_t column = 0; column < size; column++)
        d_ratio[column] = times(d_aligned[column], std::conj(d_mean[column]));
    const double lateness = -std::arg(inner(span(d_ratio).subspan(lag), d_ratio)) /
                            (2 * M_PI) * static_cast<double>(size) /
                            static_cast<double>(lag);
    const double error = std::arg(match) / (2 * M_PI);
    d_count = std::min(d_count + 1, timing_memory);

    constexpr int head_start = 4; // slots, which trusts the receiver's drift a little
    const line_gains timing(d_count + head_start), phase(std::min(d_count, phase_memory));
    constexpr double most_step = 0.1; // samples: more in one slot is no clock's
    const double moved = std::clamp(lateness, -most_step, most_step);
    d_start += timing.value * moved;
    d_period += timing.slope * moved / slots;
    constexpr int settling = 3; // slots, in which the carrier is still rough
    // Cycles: only a new burst's phase is so far off.
    constexpr double new_burst = 0.1;
    const bool jumped = d_count > settling && std::abs(error) > new_burst;
    d_phase += (jumped ? 1 : phase.value) * error;
    d_cfo += jumped ? 0 : phase.slope * error / (slots * d_period);

    delay_row(d_aligned, -moved, d_aligned);
    const complex back = phasor(-error);
    const float share = 1.0f / static_cast<float>(std::min(d_count, channel_memory));
    for (size_t column = 0; column < size; column++)
        d_mean[column] += share * (times(d_aligned[column], back) - d_mean[column]);
}

std::optional<carrier_follower::sending> carrier_follower::at(const slot_timing& rough,
                                                              int advance) const
{
    if (d_count == 0)
        return std::nullopt;
    const slot_timing timing{ d_start + slots_until(rough.start) * d_period - advance,
                              d_period / d_layout.length() - 1,
                              d_cfo };
    return sending{ timing,
                    phasor(d_phase + d_cfo * (static_cast<double>(timing.first_sample()) -
                                              d_start)) };
}

} // namespace gr::ldpcl
