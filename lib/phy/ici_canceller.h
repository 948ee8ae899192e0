// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/phase_fit.h"
#include <array>

namespace gr::ldpcl {

/*!
 * \brief Takes out inter-carrier interference (ICI): what phase noise within a symbol
 * leaks from a known signal's subcarriers.
 *
 * A phase that swings m times in a symbol copies each subcarrier onto those m away. Each
 * of the slowest swings has a sine and a cosine part, which are fitted one by one, and
 * trusted as far as they have shown more variance than the fit's own. Swing 0 is the mean
 * phase.
 */
class ici_canceller
{
public:
    static constexpr size_t most_swings = 9;               //!< in the longest symbol
    using variances = std::array<fading_sum, most_swings>; //!< of each swing

    //! The signal lies in the middle \p band columns.
    ici_canceller(int fft_size, int band);

    //! For one row, from which \p signal has been subtracted. What that shows is added to
    //! \p fresh.
    void cancel(span<const complex> signal,
                span<const float> precisions,
                span<complex> residual,
                const variances& learnt,
                variances& fresh);

private:
    size_t d_swings;
    size_t d_count, d_first;                  // of the columns that it leaks into
    std::vector<complex> d_turned, d_weights; // j times the signal; each precision twice
};

} // namespace gr::ldpcl
