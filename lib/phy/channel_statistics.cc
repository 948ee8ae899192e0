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

double weight_after(int tiles) { return 1.0 / std::min(tiles + 1, memory); }

} // namespace

channel_statistics::channel_statistics(const channel_basis& basis)
    : d_basis(basis),
      d_covariances(basis.orders(), Eigen::MatrixXd::Zero(basis.modes(), basis.modes()))
{
}

double channel_statistics::precision_with(const tile_fit& tile, int tiles) const
{
    return d_precision +
           (1 / tile.noise - d_precision) * weight_after(std::min(d_level_count, tiles));
}

// Over its own noise, a disturbed tile counts for little.
channel_statistics::column channel_statistics::whitened(const tile_fit& tile,
                                                        Eigen::Index order) const
{
    return product(d_basis.whiteners[order],
                   Eigen::Map<const Eigen::VectorXcf>(
                       &tile.coefficients[order * d_basis.modes()], d_basis.modes())
                           .cast<std::complex<double>>() *
                       (1 / std::sqrt(tile.noise)));
}

void channel_statistics::add(const tile_fit& tile)
{
    const double weight = weight_after(d_count);
    for (Eigen::Index order = 0; order < d_basis.orders(); order++) {
        const column white = whitened(tile, order);
        const reals x = white.real(), y = white.imag();
        Eigen::MatrixXd& covariance = d_covariances[order];
        for (Eigen::Index j = 0; j < white.size(); j++)
            covariance.col(j) = (1 - weight) * covariance.col(j) +
                                x * (weight * (x(j) - y(j))) +
                                y * (weight * (x(j) + y(j)));
    }
    d_precision = precision_with(tile, memory);
    d_level_count = std::min(d_level_count + 1, memory);
    // A fading mean is worth twice its memory.
    d_count = std::min(d_count + 1, 2 * memory);
}

void channel_statistics::find(const tile_fit& latest,
                              int tiles,
                              eigen_search& search,
                              shapes& found) const
{
    constexpr double scatter = 1.1; // of the greatest eigenvalue, at these sizes
    const int past = std::min(d_count, tiles);
    // A change along with so much more noise may be a step of gain, which keeps the SNRs.
    constexpr double gain_step = 4;
    const bool stepped = tiles < memory && latest.noise * d_precision > gain_step;
    const double precision = precision_with(latest, stepped ? 0 : tiles),
                 weight = weight_after(past);
    const Eigen::Index modes = d_basis.modes();
    // Marchenko and Pastur: noise alone gives no eigenvalue much past this.
    const double edge =
        scatter * std::pow(1 + std::sqrt(static_cast<double>(modes) / (past + 1)), 2);
    found.columns.resize(modes, most_shapes);
    Eigen::Index count = 0;
    for (Eigen::Index order = 0; order < d_basis.orders(); order++) {
        const column white = whitened(latest, order);
        const auto times_covariance = [&](const column& in, column& out) {
            const std::complex<double> half((1 - weight) / 2, (1 - weight) / 2);
            out = half * product(d_covariances[order], in) +
                  std::conj(half) * product(d_covariances[order].transpose(), in) +
                  white * (weight * white.dot(in));
        };
        search.run(times_covariance, white.array() + 1, edge);
        for (Eigen::Index i = 0; i < search.count() && count < most_shapes; i++)
            found.columns.col(count++) =
                (product(d_basis.colours[order], search.vector(i)) *
                 std::sqrt((search.value(i) - 1) / precision))
                    .cast<complex>();
        found.first[order + 1] = count;
    }
}

} // namespace gr::ldpcl
