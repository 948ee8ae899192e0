// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <Eigen/Eigenvalues>

#include <complex>

namespace gr::ldpcl {

/*!
 * \brief Finds the eigenvalues of a small Hermitian matrix that lie over a threshold, by
 * Lanczos's method.
 *
 * Where few do, it takes a tenth of the time that finding all would. Of equal eigenvalues
 * it finds one, and those just over the threshold come out a little low.
 */
class eigen_search
{
public:
    static constexpr int most_size = 40;
    using column =
        Eigen::Matrix<std::complex<double>, Eigen::Dynamic, 1, 0, most_size, 1>;
    using reals = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, most_size, 1>;

    //! \p multiply(in, out) applies the matrix. \p start needs a part of each
    //! eigenvector.
    template <typename Multiply>
    void run(Multiply multiply, column start, double threshold)
    {
        begin(start.size());
        column product;
        do {
            start.normalize();
            multiply(start, product);
        } while (step(start, product, threshold));
        finish();
    }

    Eigen::Index count() const { return d_count; }

    //! The greatest comes first.
    double value(Eigen::Index i) const;
    column vector(Eigen::Index i) const;

private:
    void begin(Eigen::Index size);
    bool step(column& direction, const column& product, double threshold);
    void finish();

    Eigen::MatrixXcd d_directions{ most_size, most_size };
    reals d_diagonal, d_beside; // of the matrix in those directions
    Eigen::Index d_steps = 0, d_count = 0;
    double d_pivot = 0, d_scale = 1;
    Eigen::SelfAdjointEigenSolver<
        Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, most_size, most_size>>
        d_solver;
};

} // namespace gr::ldpcl
