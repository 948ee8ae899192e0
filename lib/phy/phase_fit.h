// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/complex.h"
#include "base/span.h"

#include <algorithm>
#include <vector>

namespace gr::ldpcl {

/*!
 * \brief The variance of some small quantity, from noisy measurements of it.
 *
 * Each counts by the square of its precision, as in the maximum-likelihood estimate.
 */
struct variance_estimate {
    double sum = 0, weight = 0;

    void add(double value, double error_variance)
    {
        const double precision = 1 / (error_variance * error_variance);
        sum += precision * (std::min(value * value, 0.1) - error_variance);
        weight += precision;
    }

    //! Keeps this share of the past, and adds \p later.
    variance_estimate followed_by(const variance_estimate& later, double kept) const
    {
        return { kept * sum + later.sum, kept * weight + later.weight };
    }

    //! Wiener's weight for a measurement.
    double trust(double error_variance) const
    {
        return sum > 0 ? sum / (sum + weight * error_variance) : 0;
    }
};

//! Fits a phase to each symbol of a tile, and turns the known cells back by it.
class phase_fit
{
public:
    struct cells {
        span<complex> seen;
        span<const complex> expected;
        span<const float> weights;
    };

    //! \p symbols: of each cell. It must outlive this.
    phase_fit(const std::vector<int>& symbols, int count);

    void begin_slot() { d_latest = {}; }
    void begin_tile();

    //! A phase that grows steadily, by less than a quarter cycle a symbol.
    void remove_slope(const cells& known);

    //! Phase noise, as far as it stands out from \p noise in a cell.
    void remove_jitter(const cells& known, double noise);

    //! All that was removed from a symbol.
    complex rotation(int symbol) const { return d_rotations[symbol]; }

    void learn() { d_jitter = d_jitter.followed_by(d_latest, 0.97); }

private:
    void match(const cells& known);
    void remove(const cells& known);

    const std::vector<int>& d_symbols;
    std::vector<complex> d_matches, d_steps, d_rotations;
    std::vector<float> d_energies;
    variance_estimate d_jitter, d_latest;
};

} // namespace gr::ldpcl
