// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/channel_statistics.h"

namespace gr::ldpcl {
namespace {

constexpr int memory = 128; // tiles: 0.2 s at 2 MS/s

using column = eigen_search::column;
using reals = eigen_search::reals;

//! Eigen is several times slower when it mixes real and complex numbers itself.
template <typename Matrix>
column product(const Matrix& matrix, const column& in)
{
    const reals real = in.real(), imag = in.imag();
    reals part;
    column out(in.size());
    out.real() = part.noalias() = matrix * real;
    out.imag() = part.noalias() = matrix * imag;
    return out;
}

} // namespace

channel_statistics::channel_statistics(const channel_basis& basis)
    : d_basis(basis),
      d_covariances(basis.orders(), Eigen::MatrixXd::Zero(basis.modes(), basis.modes()))
{
}

double channel_statistics::next_weight() const
{
    return 1.0 / std::min(d_count + 1, memory);
}

double channel_statistics::precision_with(const sample& tile) const
{
    return d_precision +
           (1 / tile.noise - d_precision) / std::min(d_level_count + 1, memory);
}

// Over its own noise, a disturbed tile counts for little.
channel_statistics::column channel_statistics::whitened(const sample& tile,
                                                        Eigen::Index order) const
{
    return product(d_basis.whiteners[order],
                   tile.fit.col(order).cast<std::complex<double>>() *
                       (1 / std::sqrt(tile.noise)));
}

void channel_statistics::add(const sample& tile)
{
    const double weight = next_weight();
    for (Eigen::Index order = 0; order < d_basis.orders(); order++) {
        const column white = whitened(tile, order);
        const reals x = white.real(), y = white.imag();
        Eigen::MatrixXd& covariance = d_covariances[order];
        for (Eigen::Index j = 0; j < white.size(); j++)
            covariance.col(j) = (1 - weight) * covariance.col(j) +
                                x * (weight * (x(j) - y(j))) +
                                y * (weight * (x(j) + y(j)));
    }
    d_precision = precision_with(tile);
    d_level_count = std::min(d_level_count + 1, memory);
    d_count =
        std::min(d_count + 1, 2 * memory); // a fading mean is worth twice its memory
}

void channel_statistics::find(const sample& latest, shapes& found)
{
    const double precision = precision_with(latest);
    const Eigen::Index modes = d_basis.modes();
    // Marchenko and Pastur: noise alone gives no eigenvalue much past this.
    const double edge =
        1.1 * std::pow(1 + std::sqrt(static_cast<double>(modes) / (d_count + 1)), 2);
    found.columns.resize(modes, most_shapes);
    Eigen::Index count = 0;
    for (Eigen::Index order = 0; order < d_basis.orders(); order++) {
        const column white = whitened(latest, order);
        const double weight = next_weight();
        const auto times_covariance = [&](const column& in, column& out) {
            const std::complex<double> half((1 - weight) / 2, (1 - weight) / 2);
            out = half * product(d_covariances[order], in) +
                  std::conj(half) * product(d_covariances[order].transpose(), in) +
                  white * (weight * white.dot(in));
        };
        d_search.run(times_covariance, white.array() + 1, edge);
        for (Eigen::Index i = 0; i < d_search.count() && count < most_shapes; i++)
            found.columns.col(count++) =
                (product(d_basis.colours[order], d_search.vector(i)) *
                 std::sqrt((d_search.value(i) - 1) / precision))
                    .cast<complex>();
        found.first[order + 1] = count;
    }
}

} // namespace gr::ldpcl
