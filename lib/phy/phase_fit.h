// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/complex.h"
#include "base/fading_sum.h"
#include "base/span.h"

#include <algorithm>
#include <vector>

namespace gr::ldpcl {

//! Adds a noisy measurement of a small phase to the estimate of its variance. Each counts
//! by the square of its precision, as in the maximum-likelihood estimate.
inline void add_to_variance(fading_sum& variance, double phase, double error_variance)
{
    // Squared radians: more is a disturbance, not phase noise.
    constexpr double most = 0.1;
    variance.add(std::min(phase * phase, most) - error_variance,
                 1 / (error_variance * error_variance));
}

//! The LMMSE weight for such a measurement.
inline double trust_in(const fading_sum& variance, double error_variance)
{
    return variance.sum > 0
               ? variance.sum / (variance.sum + variance.weight * error_variance)
               : 0;
}

//! Fits a phase to each symbol of a tile, and turns the pilots back by it.
class phase_fit
{
public:
    struct elements {
        span<complex> seen;
        span<const complex> expected;
        span<const float> weights;
    };

    //! \p symbols: of each resource element. It must outlive this.
    phase_fit(const std::vector<int>& symbols, int count);

    void begin_slot() { d_latest = {}; }
    void begin_tile();

    //! A phase that grows steadily, by less than a quarter cycle a symbol.
    void remove_slope(const elements& known);

    //! Phase noise, as far as it stands out from \p noise in a resource element.
    void remove_jitter(const elements& known, double noise, const fading_sum& learnt);

    //! All that was removed from a symbol.
    complex rotation(int symbol) const { return d_rotations[symbol]; }

    //! The variance of this slot's phase noise.
    const fading_sum& jitter() const { return d_latest; }

private:
    void match(const elements& known);
    void remove(const elements& known);

    const std::vector<int>& d_symbols;
    std::vector<complex> d_element_steps; // each one's symbol's
    std::vector<complex> d_matches, d_steps, d_rotations;
    std::vector<float> d_energies, d_angles;
    fading_sum d_latest;
};

} // namespace gr::ldpcl
