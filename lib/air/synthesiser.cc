// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/synthesiser.h"

#include "base/rotator.h"

namespace gr::ldpcl {
namespace {

//! Within 1e-5 up to 3 radians: a series for a quarter of the angle, squared twice.
complex phasor_of(float angle)
{
    const float x = angle / 4, xx = x * x;
    const complex quarter(
        1 + xx * (-1 / 2.0f + xx * (1 / 24.0f + xx * (-1 / 720.0f))),
        x * (1 + xx * (-1 / 6.0f + xx * (1 / 120.0f + xx * (-1 / 5040.0f)))));
    const complex half = times(quarter, quarter);
    return times(half, half);
}

} // namespace

synthesiser::synthesiser(const scenario::radio& flaws,
                         double carrier_hz,
                         double sample_rate,
                         noise_source noise)
    : d_noise(noise),
      d_carrier(carrier_hz / sample_rate),
      d_deviation(phase_noise_deg(flaws, carrier_hz) * M_PI / 180),
      d_kept(std::exp(-2 * M_PI * flaws.phase_noise_hz / sample_rate))
{
}

// The phase noise is a first-order Gauss-Markov process, as a PLL leaves it.
void synthesiser::add_block(const reference& crystal)
{
    const int64_t first = d_window.end();
    const auto cycles_at = [&](int64_t place) {
        return d_carrier * crystal.lead(crystal.time_of(static_cast<double>(place)));
    };
    const double cycles = cycles_at(first);
    complex* const out = d_window.extend(block);
    std::fill_n(out, block, 0);
    rotator((cycles_at(first + block) - cycles) / block)
        .add(0, { out, size_t{ block } }, phasor(cycles));
    if (d_deviation == 0)
        return;
    std::array<float, block + 1> angles;
    draw_noise(
        d_noise, first, static_cast<float>(d_deviation), angles.data(), angles.size());
    double jitter = std::exchange(d_fresh, false) ? angles.back() : d_jitter;
    const double kept = d_kept, renewed = std::sqrt(1 - kept * kept);
    for (int64_t i = 0; i < block; i++) {
        jitter = kept * jitter + renewed * angles[i];
        angles[i] = static_cast<float>(jitter);
    }
    d_jitter = jitter;
    for (int64_t i = 0; i < block; i++)
        out[i] = times(out[i], phasor_of(angles[i]));
}

span<const complex>
synthesiser::phasors(const reference& crystal, int64_t first, size_t count)
{
    if (first - memory > d_window.end()) { // it was not needed for a while
        d_window.restart(first - memory);
        d_fresh = true;
    }
    d_window.drop_before(first - memory);
    while (d_window.end() < first + static_cast<int64_t>(count))
        add_block(crystal);
    return { d_window.at(first), count };
}

} // namespace gr::ldpcl
