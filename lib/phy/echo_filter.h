/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include "base/vectors.h"

#include <memory>
#include <vector>

namespace gr::ldpcl {

//! x^plain * conj(x)^conjugate. IQ imbalance gives (0, 1), and compression (2, 1).
struct echo_term {
    int plain, conjugate;
};

/*!
 * \brief A constant and a filter on each of some terms of the sent signal, fitted to what
 * was heard by least squares.
 *
 * Output i comes from the samples i to i + taps - 1 of what was last given to expand().
 * Nothing is allocated while the inputs grow no longer.
 */
class echo_filter
{
public:
    //! \p loading: added to the normal equations, as a share of the signal's power. It
    //! keeps the filters calm where the signal has none.
    echo_filter(std::vector<echo_term> terms, int taps, double loading);
    ~echo_filter();

    //! Takes \p sent, times \p scale, which should bring it to a power of about 1. It is
    //! put between taps - 1 zeros on either side. \p rotation then multiplies every term.
    void expand(span<const complex> sent, float scale, complex rotation = 1);

    //! Adds equations: outputs from \p first on should be \p heard.
    void learn(size_t first, span<const complex> heard, double weight = 1);
    //! Weighs down the equations so far.
    void fade(double kept);
    void solve();

    //! Outputs from \p first on, without the constant.
    void predict(size_t first, span<complex> out) const;
    //! Of one term's filter, at \p frequency in cycles a sample.
    complex response(size_t term, double frequency) const;
    complex constant() const { return d_weights.back(); }

private:
    struct equations;

    size_t unknowns() const { return d_terms.size() * d_taps; } // without the constant

    std::vector<echo_term> d_terms;
    size_t d_taps;
    double d_loading;
    std::vector<complex> d_expanded; // each sample's terms side by side
    std::vector<complex> d_planes;   // some of those, each term in a row
    std::vector<complex> d_weights;
    std::unique_ptr<equations> d_equations;
};

} // namespace gr::ldpcl
