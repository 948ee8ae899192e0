// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/channel_basis.h"
#include "phy/eigen_search.h"

namespace gr::ldpcl {

/*!
 * \brief Learns the few shapes that a channel takes, and how strong each is.
 *
 * They are the eigenvectors of the covariance of each order's coefficients. A still
 * channel has one, and EVA at 70 Hz about fifteen, of a basis of a hundred. The noise in
 * an estimate falls in that proportion. The basis must outlive it.
 */
class channel_statistics
{
public:
    static constexpr int most_shapes = 64;

    //! Each column is a shape's coefficients, at its RMS. Lower orders come first.
    struct shapes {
        Eigen::Matrix<complex,
                      Eigen::Dynamic,
                      Eigen::Dynamic,
                      0,
                      channel_basis::most_modes,
                      most_shapes>
            columns;
        std::array<Eigen::Index, channel_basis::most_orders + 1> first{}; //!< by order
    };

    explicit channel_statistics(const channel_basis& basis);

    void add(const tile_fit& tile);
    //! For a copy of \p original.
    void catch_up(const channel_statistics& original)
    {
        d_covariances = original.d_covariances;
        d_precision = original.d_precision;
        d_count = original.d_count;
        d_level_count = original.d_level_count;
    }
    int count() const { return d_count; }
    bool knows_level() const { return d_level_count > 0; }

    //! Lets the past count as no more than \p tiles.
    void shorten(int tiles)
    {
        d_count = std::min(d_count, tiles);
        d_level_count = std::min(d_level_count, tiles);
    }
    void forget_level() { d_level_count = 0; }

    //! As they would be after shorten(\p tiles), with \p latest added.
    void
    find(const tile_fit& latest, int tiles, eigen_search& search, shapes& found) const;

private:
    using column = eigen_search::column;
    static_assert(eigen_search::most_size >= channel_basis::most_modes);

    double precision_with(const tile_fit& tile, int tiles) const;
    column whitened(const tile_fit& tile, Eigen::Index order) const;

    const channel_basis& d_basis;
    // In units in which noise alone gives I. Each is the sum of its real part, which is
    // symmetric, and its imaginary part, which is skew.
    std::vector<Eigen::MatrixXd> d_covariances;
    double d_precision = 0;             // the mean of 1 / noise
    int d_count = 0, d_level_count = 0; // tiles in the covariances, and in that
};

} // namespace gr::ldpcl
