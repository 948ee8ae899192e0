// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/real_matrix.h"
#include "phy/channel_measurements.h"
#include "phy/slot_layout.h"

#include <Eigen/Core>

namespace gr::ldpcl {

/*!
 * \brief Every channel that a tile can have, as a sum of few terms.
 *
 * H(subcarrier, symbol) = sum of c(mode, order) * delays(subcarrier, mode) *
 * times(symbol, order). The modes are Slepian's sequences, which span all paths within
 * the cyclic prefix, and the orders are Legendre's polynomials. Each has an RMS of 1.
 */
struct channel_basis {
    channel_basis(const slot_layout& layout, const pilot_set& place);

    //! Paths lie within this many samples. It is past the cyclic prefix, so that a
    //! receiver sees which way to move.
    static constexpr double widest_delay = 19;
    static constexpr int most_modes = tile_fit::most_modes,
                         most_orders = tile_fit::most_orders;

    Eigen::Index modes() const { return static_cast<Eigen::Index>(delays.columns()); }
    Eigen::Index orders() const { return times.cols(); }

    //! The pilots' \p values for the coefficients of one order.
    void at_pilots(span<const complex> coefficients,
                   Eigen::Index order,
                   span<complex> values) const;

    real_matrix delays;
    Eigen::MatrixXf times;
    std::vector<int> subcarriers,
        symbols; //!< of the pilots; subcarriers count over the band

    real_matrix pilot_delays; //!< the rows of those two for the pilots
    Eigen::MatrixXf pilot_times;
    real_matrix solver; //!< the pilots to coefficients, by least squares
    //! For each order, L in the covariance L L' of the solver's error under unit noise,
    //! and its inverse.
    std::vector<Eigen::MatrixXd> colours, whiteners;

    //! The training elements to coefficients of order 0, for any channel at a low SNR.
    real_matrix smoother;
};

} // namespace gr::ldpcl
