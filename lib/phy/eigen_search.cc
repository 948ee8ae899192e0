// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/eigen_search.h"

namespace gr::ldpcl {

void eigen_search::begin(Eigen::Index size)
{
    d_diagonal.resize(size);
    d_beside.resize(size);
    d_steps = d_count = 0;
    d_pivot = 0;
}

//! Leaves the next direction in \p direction, and returns whether it is needed.
bool eigen_search::step(column& direction, const column& product, double threshold)
{
    const Eigen::Index size = direction.size(), now = d_steps++;
    d_directions.col(now).head(size) = direction;
    d_diagonal(now) = direction.dot(product).real();
    // Sylvester: so many pivots are positive as eigenvalues lie over the threshold.
    d_pivot = d_diagonal(now) - threshold -
              (now > 0 ? d_beside(now - 1) * d_beside(now - 1) / d_pivot : 0);
    d_count += d_pivot > 0 ? 1 : 0;

    direction = product;
    for (Eigen::Index i = now; i >= 0; i--) { // all of them, against rounding
        const auto earlier = d_directions.col(i).head(size);
        direction -= earlier * earlier.dot(direction);
    }
    d_beside(now) = direction.norm();
    // Each makes a hidden eigenvector about 4 times as plain.
    constexpr int spare_steps = 7;
    return d_steps < std::min(2 * d_count + spare_steps, size) &&
           d_beside(now) > 1e-9 * product.norm() + 1e-9 * threshold;
}

void eigen_search::finish()
{
    if (d_count == 0)
        return;
    d_scale = d_diagonal.head(d_steps).maxCoeff();
    d_solver.computeFromTridiagonal(d_diagonal.head(d_steps) / d_scale,
                                    d_beside.head(d_steps - 1) / d_scale);
    if (d_solver.info() != Eigen::Success)
        d_count = 0;
}

double eigen_search::value(Eigen::Index i) const
{
    return d_solver.eigenvalues()(d_steps - 1 - i) * d_scale;
}

eigen_search::column eigen_search::vector(Eigen::Index i) const
{
    return d_directions.topLeftCorner(d_diagonal.size(), d_steps)
        .lazyProduct(d_solver.eigenvectors().col(d_steps - 1 - i));
}

} // namespace gr::ldpcl
