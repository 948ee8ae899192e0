// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/phase_fit.h"

#include "base/vectors.h"

#include <algorithm>

namespace gr::ldpcl {

phase_fit::phase_fit(const std::vector<int>& symbols, int count)
    : d_symbols(symbols),
      d_element_steps(symbols.size()),
      d_matches(count),
      d_steps(count),
      d_rotations(count, 1),
      d_energies(count),
      d_angles(count)
{
}

void phase_fit::begin_tile() { std::fill(d_rotations.begin(), d_rotations.end(), 1); }

void phase_fit::match(const elements& known)
{
    std::fill(d_matches.begin(), d_matches.end(), 0);
    std::fill(d_energies.begin(), d_energies.end(), 0);
    const size_t count = d_symbols.size();
    const complex *const seen = known.seen.first(count).data(),
                         *const expected = known.expected.first(count).data();
    const float* const weights = known.weights.first(count).data();
    for (size_t i = 0; i < count;) { // a run of one symbol is summed in registers
        const int symbol = d_symbols[i];
        complex match = 0;
        float energy = 0;
        for (; i < count && d_symbols[i] == symbol; i++) {
            match += times(seen[i], std::conj(expected[i])) * weights[i];
            energy += power_of(expected[i]) * weights[i];
        }
        d_matches[symbol] += match;
        d_energies[symbol] += energy;
    }
}

void phase_fit::remove(const elements& known)
{
    for (size_t i = 0; i < d_symbols.size(); i++)
        copy_whole(d_steps[d_symbols[i]], d_element_steps[i]);
    multiply_conjugate(known.seen, d_element_steps, 1, known.seen);
    for (size_t s = 0; s < d_steps.size(); s++)
        d_rotations[s] = times(d_rotations[s], d_steps[s]);
}

// Neighbours give the slope roughly, and with that taken out the phases do not wrap.
void phase_fit::remove_slope(const elements& known)
{
    match(known);
    std::complex<double> neighbours = 0, mean = 0;
    for (size_t s = 1; s < d_matches.size(); s++)
        neighbours += std::complex<double>(d_matches[s]) *
                      std::conj(std::complex<double>(d_matches[s - 1]));
    double slope = std::arg(neighbours), total = 1e-30, centre = 0;
    for (size_t s = 0; s < d_matches.size(); s++) {
        const auto time = static_cast<double>(s);
        mean += std::complex<double>(d_matches[s]) * std::polar(1.0, -slope * time);
        total += d_energies[s];
        centre += d_energies[s] * time;
    }
    centre /= total;
    double moment = 0, inertia = 1e-30;
    for (size_t s = 0; s < d_matches.size(); s++) {
        const auto time = static_cast<double>(s);
        const double phase = std::arg(std::complex<double>(d_matches[s]) *
                                      std::polar(1.0, -slope * time) * std::conj(mean));
        moment += d_energies[s] * (time - centre) * phase;
        inertia += d_energies[s] * (time - centre) * (time - centre);
    }
    slope += moment / inertia;
    for (size_t s = 0; s < d_steps.size(); s++)
        d_steps[s] = phasor(slope * (static_cast<double>(s) - centre) / (2 * M_PI));
    remove(known);
}

void phase_fit::remove_jitter(const elements& known,
                              double noise,
                              const fading_sum& learnt)
{
    match(known);
    const auto variance_in = [&](size_t s) { return noise / (2 * d_energies[s]); };
    constexpr double least_snr = 5; // or the phase wraps
    for (size_t s = 0; s < d_matches.size(); s++) {
        d_angles[s] = std::arg(d_matches[s]);
        if (d_energies[s] > least_snr * noise)
            add_to_variance(d_latest, d_angles[s], variance_in(s));
    }
    const fading_sum jitter = learnt.followed_by(d_latest);
    for (size_t s = 0; s < d_matches.size(); s++)
        d_steps[s] =
            d_energies[s] > 0
                ? phasor(d_angles[s] / (2 * M_PI) * trust_in(jitter, variance_in(s)))
                : 1;
    remove(known);
}

} // namespace gr::ldpcl
