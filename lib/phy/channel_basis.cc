// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/channel_basis.h"
#include "base/vectors.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include <map>
#include <mutex>

namespace gr::ldpcl {
namespace {

using Eigen::MatrixXd;

//! Those of \p subcarriers whose energy lies within \p width cycles a subcarrier, and how
//! much of it.
std::pair<MatrixXd, Eigen::VectorXd> slepian(int subcarriers, double width)
{
    const MatrixXd kernel =
        MatrixXd::NullaryExpr(subcarriers, subcarriers, [=](auto i, auto j) {
            const auto apart = static_cast<double>(i - j);
            return i == j ? 2 * width
                          : std::sin(2 * M_PI * width * apart) / (M_PI * apart);
        });
    const Eigen::SelfAdjointEigenSolver<MatrixXd> solved(kernel);

    constexpr double least_share = 1e-5; // the rest hold under -60 dB of a path
    const Eigen::Index count = std::min<Eigen::Index>(
        (solved.eigenvalues().array() > least_share).count(), channel_basis::most_modes);
    return { solved.eigenvectors().rightCols(count) * std::sqrt(subcarriers),
             solved.eigenvalues().tail(count) };
}

//! That takes long in a wide band, and every listener needs it.
const std::pair<MatrixXd, Eigen::VectorXd>& kept_slepian(int subcarriers, double width)
{
    static std::mutex mutex;
    static std::map<std::pair<int, double>, std::pair<MatrixXd, Eigen::VectorXd>> kept;
    const std::lock_guard lock(mutex);
    auto& found = kept[{ subcarriers, width }];
    return found.second.size() > 0 ? found : found = slepian(subcarriers, width);
}

MatrixXd legendre(int symbols, int orders)
{
    const Eigen::ArrayXd time = Eigen::ArrayXd::LinSpaced(symbols, -1, 1);
    MatrixXd all(symbols, orders);
    for (int order = 0; order < orders; order++) {
        Eigen::VectorXd next = time.pow(order);
        for (int lower = 0; lower < order; lower++)
            next -= all.col(lower) * (all.col(lower).dot(next) / symbols);
        all.col(order) = next.normalized() * std::sqrt(symbols);
    }
    return all;
}

MatrixXd least_squares(const MatrixXd& design, const Eigen::VectorXd& loading)
{
    MatrixXd gram = design.transpose() * design;
    gram.diagonal() += loading;
    return gram.llt().solve(design.transpose());
}

} // namespace

channel_basis::channel_basis(const slot_layout& layout, const pilot_set& place)
{
    const auto& [shapes, shares] =
        kept_slepian(layout.band(), widest_delay / layout.fft_size);
    const MatrixXd polynomials = legendre(layout.tile_symbols, layout.orders);
    delays = real_matrix(shapes);
    times = polynomials.cast<float>();

    MatrixXd rows(place.pilots.size(), modes() * orders());
    for (const uint32_t element : place.pilots) {
        const int subcarrier = element % layout.fft_size - layout.first_column(),
                  symbol = element / layout.fft_size;
        for (Eigen::Index order = 0; order < orders(); order++)
            rows.row(subcarriers.size()).segment(order * modes(), modes()) =
                shapes.row(subcarrier) * polynomials(symbol, order);
        subcarriers.push_back(subcarrier);
        symbols.push_back(symbol);
    }
    pilot_delays = real_matrix(shapes(subcarriers, Eigen::indexing::all));
    pilot_times = times(symbols, Eigen::indexing::all);
    // What the resource elements leave open goes to the lower order, which is the
    // stronger.
    static constexpr std::array loadings{ 1e-5, 1e-2, 1e-1 };
    const MatrixXd inverse = least_squares(
        rows, Eigen::VectorXd::NullaryExpr(rows.cols(), [&](Eigen::Index term) {
            return loadings[term / modes()];
        }));
    solver = real_matrix(inverse);
    for (Eigen::Index order = 0; order < orders(); order++) {
        const MatrixXd part = inverse.middleRows(order * modes(), modes());
        MatrixXd covariance = part * part.transpose();
        covariance.diagonal().array() += 1e-9;
        colours.emplace_back(covariance.llt().matrixL());
        whiteners.emplace_back(colours.back().triangularView<Eigen::Lower>().solve(
            MatrixXd::Identity(modes(), modes())));
    }

    constexpr double snr = 4; // where a control field is just read
    smoother =
        real_matrix(least_squares(rows.topLeftCorner(place.training_elements, modes()),
                                  shares.sum() / snr * shares.cwiseInverse()));
}

void channel_basis::at_pilots(span<const complex> coefficients,
                              Eigen::Index order,
                              span<complex> values) const
{
    pilot_delays.apply(coefficients, values);
    multiply(values, span(pilot_times.col(order).data(), pilot_delays.rows()), values);
}

} // namespace gr::ldpcl
