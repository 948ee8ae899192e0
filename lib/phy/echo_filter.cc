/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/echo_filter.h"

#include <Eigen/Cholesky>
#include <volk/volk.h>

#include <algorithm>
#include <cmath>

namespace gr::ldpcl {

struct echo_filter::equations {
    explicit equations(Eigen::Index size)
        : gram(Eigen::MatrixXcd::Zero(size, size)),
          factors(gram),
          cross(Eigen::VectorXcd::Zero(size)),
          solution(cross)
    {
    }

    Eigen::MatrixXcd gram, factors; // their lower halves
    Eigen::VectorXcd cross, solution;
};

echo_filter::echo_filter(std::vector<echo_term> terms, int taps, double loading)
    : d_terms(std::move(terms)),
      d_taps(taps),
      d_loading(loading),
      d_weights(unknowns() + 1),
      d_equations(std::make_unique<equations>(d_weights.size()))
{
}

echo_filter::~echo_filter() = default;

void echo_filter::expand(span<const complex> sent, float scale, complex rotation)
{
    const size_t kinds = d_terms.size();
    d_expanded.assign(kinds * (sent.size() + 2 * (d_taps - 1)), 0);
    for (size_t kind = 0; kind < kinds; kind++) {
        const auto [plain, conjugate] = d_terms[kind];
        // A Gaussian signal's term of order p has p! times the power.
        const complex factor =
            rotation / static_cast<float>(std::sqrt(std::tgamma(plain + conjugate + 1)));
        const int pairs = std::min(plain, conjugate), rest = std::abs(plain - conjugate);
        complex* out = &d_expanded[kinds * (d_taps - 1) + kind];
        for (const complex sample : sent) {
            const complex x =
                plain > conjugate ? sample * scale : std::conj(sample * scale);
            complex term = x * factor;
            for (int i = 1; i < rest; i++)
                term *= x;
            for (int i = 0; i < pairs; i++)
                term *= std::norm(x);
            *out = term;
            out += kinds;
        }
    }
}

void echo_filter::learn(size_t first, span<const complex> heard, double weight)
{
    const size_t kinds = d_terms.size(), length = heard.size() + d_taps - 1;
    const auto terms =
        span<const complex>(d_expanded).subspan(kinds * first, kinds * length);
    d_planes.assign((kinds + 1) * length, 1); // the last row is the constant's
    for (size_t kind = 0; kind < kinds; kind++)
        for (size_t i = 0; i < length; i++)
            d_planes[kind * length + i] = terms[kinds * i + kind];
    const auto column = [&](size_t j) -> span<const complex> {
        return {
            &d_planes[j == unknowns() ? kinds * length : j % kinds * length + j / kinds],
            heard.size()
        };
    };
    using value = std::complex<double>;
    for (size_t j = 0; j <= unknowns(); j++) {
        d_equations->cross(j) += weight * value(inner(heard, column(j)));
        for (size_t i = j; i <= unknowns(); i++)
            d_equations->gram(i, j) += weight * value(inner(column(j), column(i)));
    }
}

void echo_filter::fade(double kept)
{
    d_equations->gram *= kept;
    d_equations->cross *= kept;
}

void echo_filter::solve()
{
    equations& all = *d_equations;
    all.factors = all.gram;
    all.factors.diagonal().head(unknowns()).array() += d_loading * all.gram(0, 0).real();
    all.factors.diagonal().array() += 1e-30;
    const Eigen::LLT<Eigen::Ref<Eigen::MatrixXcd>> cholesky(all.factors);
    all.solution = all.cross;
    cholesky.solveInPlace(all.solution);
    if (cholesky.info() == Eigen::Success && all.solution.allFinite())
        std::copy(all.solution.begin(), all.solution.end(), d_weights.begin());
}

complex echo_filter::response(size_t term, double frequency) const
{
    const auto step = complex(std::polar(1.0, -2 * M_PI * frequency));
    complex sum = 0;
    for (size_t tap = 0; tap < d_taps; tap++) // the first is the most delayed
        sum = sum * step + d_weights[tap * d_terms.size() + term];
    return sum;
}

void echo_filter::predict(size_t first, span<complex> out) const
{
    const size_t kinds = d_terms.size();
    const complex* terms = span<const complex>(d_expanded)
                               .subspan(kinds * first, kinds * (out.size() + d_taps - 1))
                               .data();
    for (complex& value : out) {
        volk_32fc_x2_dot_prod_32fc(&value, terms, d_weights.data(), unknowns());
        terms += kinds;
    }
}

} // namespace gr::ldpcl
