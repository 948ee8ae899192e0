// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/binary_decoder.h"

#include <algorithm>
#include <cmath>

namespace gr::ldpcl {
namespace {

//! Layered sum-product by the tanh rule, written for clarity.
class sum_product final : public binary_decoder
{
public:
    sum_product(const parity_matrix& matrix, int max_iterations)
        : d_matrix(matrix),
          d_max_iterations(max_iterations),
          d_beliefs(matrix.columns()),
          d_messages(matrix.edges()),
          d_tanh(matrix.columns()),
          d_before(matrix.columns()),
          d_bits(matrix.columns())
    {
    }

    void decode(size_t blocks, decoding_job& job) override
    {
        for (size_t block = 0; block < blocks; block++) {
            const float* llr = job.llr(block, d_beliefs.data());
            std::transform(llr, llr + d_beliefs.size(), d_beliefs.begin(), [](float x) {
                return std::isnan(x) ? 0.0f : std::clamp(x, -1000.0f, 1000.0f);
            });
            std::fill(d_messages.begin(), d_messages.end(), 0.0f);
            decode_status status;
            while (!status.converged && status.iterations < d_max_iterations) {
                const bool stuck = iterate();
                std::transform(d_beliefs.begin(),
                               d_beliefs.end(),
                               d_bits.begin(),
                               [](float x) { return x < 0; });
                status = { !stuck && d_matrix.accepts(d_bits.data()),
                           status.iterations + 1 };
            }
            job.finish(block, d_bits.data(), status);
        }
    }

private:
    //! True if some check had two erased inputs, and so could tell neither anything.
    bool iterate()
    {
        bool stuck = false;
        constexpr double surest = 1 - 1e-12; // keeps messages below 29
        float* message = d_messages.data();
        for (int r = 0; r < d_matrix.rows(); r++) {
            const uint32_t* column = d_matrix.row(r).begin();
            const size_t degree = d_matrix.row(r).size();
            double product = 1;
            for (size_t e = 0; e < degree; e++) {
                const float input = d_beliefs[column[e]] -= message[e];
                const double odds = std::exp(-std::abs(input));
                d_tanh[e] = std::copysign((1 - odds) / (1 + odds), input);
                d_before[e] = product;
                product *= d_tanh[e];
            }
            stuck |= std::count(d_tanh.data(), d_tanh.data() + degree, 0.0) > 1;
            product = 1;
            for (size_t e = degree; e-- > 0;) {
                const double others = std::clamp(d_before[e] * product, -surest, surest);
                message[e] = std::log(static_cast<float>((1 + others) / (1 - others)));
                d_beliefs[column[e]] += message[e];
                product *= d_tanh[e];
            }
            message += degree;
        }
        return stuck;
    }

    const parity_matrix& d_matrix;
    int d_max_iterations;
    std::vector<float> d_beliefs, d_messages;
    std::vector<double> d_tanh, d_before;
    std::vector<uint8_t> d_bits;
};

} // namespace

std::unique_ptr<binary_decoder> make_sum_product(const parity_matrix& matrix,
                                                 int max_iterations)
{
    return std::make_unique<sum_product>(matrix, max_iterations);
}

} // namespace gr::ldpcl
