// SPDX-License-Identifier: GPL-3.0-or-later
#include "ofdm/channel_statistics.h"

namespace gr::ldpcl {
namespace {

constexpr int memory = 128; // tiles: 0.2 s at 2 MS/s

} // namespace

channel_statistics::channel_statistics(const channel_basis& basis)
    : d_basis(basis),
      d_covariances(basis.orders(), Eigen::MatrixXcd::Zero(basis.modes(), basis.modes()))
{
}

double channel_statistics::next_weight() const
{
    return 1.0 / std::min(d_count + 1, memory);
}

// Over its own noise, a disturbed tile counts for little.
channel_statistics::column channel_statistics::whitened(const sample& tile,
                                                        Eigen::Index order) const
{
    const Eigen::MatrixXd& colour = d_basis.colours[order];
    column white =
        tile.fit.col(order).cast<std::complex<double>>() / std::sqrt(tile.noise);
    for (Eigen::Index i = 0; i < white.size(); i++) {
        const std::complex<double> value = white(i) /= colour(i, i);
        for (Eigen::Index j = i + 1; j < white.size(); j++)
            white(j) -= colour(j, i) * value;
    }
    return white;
}

void channel_statistics::add(const sample& tile)
{
    const double weight = next_weight();
    for (Eigen::Index order = 0; order < d_basis.orders(); order++) {
        const column white = whitened(tile, order);
        for (Eigen::Index j = 0, count = white.size(); count > 0; j++, count--) {
            auto lower = d_covariances[order].col(j).tail(count);
            lower =
                (1 - weight) * lower + white.tail(count) * (weight * std::conj(white(j)));
        }
    }
    d_precision += next_weight() * (1 / tile.noise - d_precision);
    d_count =
        std::min(d_count + 1, 2 * memory); // a fading mean is worth twice its memory
}

void channel_statistics::find(const sample& latest, shapes& found)
{
    const double precision =
        d_precision + next_weight() * (1 / latest.noise - d_precision);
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
            out.noalias() = d_covariances[order].selfadjointView<Eigen::Lower>() * in;
            out = (1 - weight) * out + white * (weight * white.dot(in));
        };
        d_search.run(times_covariance, white.array() + 1, edge);
        for (Eigen::Index i = 0; i < d_search.count() && count < most_shapes; i++)
            found.columns.col(count++) =
                (d_basis.colours[order].lazyProduct(d_search.vector(i)) *
                 std::sqrt((d_search.value(i) - 1) / precision))
                    .cast<complex>();
        found.first[order + 1] = count;
    }
}

} // namespace gr::ldpcl
