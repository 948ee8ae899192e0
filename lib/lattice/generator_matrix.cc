// SPDX-License-Identifier: GPL-3.0-or-later
#include "lattice/generator_matrix.h"

#include "base/require.h"
#include "lattice/bit_kernels.h"

#include <algorithm>

namespace gr::ldpcl {

generator_matrix::generator_matrix(const lattice& lattice)
    : d_n(lattice.n()),
      d_words((d_n + 63) / 64),
      d_parity(lattice.solver(0).parity_columns())
{
    require(lattice.levels() == 1,
            "labelling through the generator needs a one-level lattice");
    require_within<size_t>("n, with labels through the dense generator,", d_n, 2, 32768);
    d_bits.resize(d_parity.size() * d_words);
    const parity_matrix by_column = lattice.checks(0).transposed();
    auto work = lattice.solver(0).make_workspace();
    std::vector<uint8_t> syndrome(lattice.checks(0).rows());
    for (const int i : lattice.codes()[0]->information_columns()) {
        std::fill(syndrome.begin(), syndrome.end(), 0);
        for (const uint32_t row : by_column.row(i))
            syndrome[row] = 1;
        lattice.solver(0).solve(syndrome.data(), work);
        for (size_t j = 0; j < d_parity.size(); j++)
            d_bits[j * d_words + i / 64] |= uint64_t{ work.parity[j] } << (i % 64);
    }
}

generator_matrix::workspace generator_matrix::make_workspace() const
{
    const std::vector<int32_t> zeros(d_parity.size());
    return { std::vector<uint64_t>(d_words), zeros, zeros };
}

// A bit plane of x at a time, by counting ones. In two's complement the top plane counts
// negative. Sums are unsigned, so that wild input wraps without harm.
void generator_matrix::accumulate(const int32_t* x,
                                  int sign,
                                  int32_t* u,
                                  workspace& work) const
{
    uint32_t used = 0, magnitudes = 0;
    for (size_t i = 0; i < d_n; i++) {
        used |= x[i];
        magnitudes |= x[i] < 0 ? ~x[i] : x[i];
    }
    std::fill(work.product.begin(), work.product.end(), 0);
    for (int bit = 0, top = 0; top == 0; bit++) {
        top = (magnitudes >> bit) == 0 ? 1 : 0;
        if (((used >> bit) & 1) == 0)
            continue;
        for (size_t w = 0; w < d_words; w++) {
            uint64_t word = 0;
            for (size_t i = std::min(d_n, 64 * w + 64); i-- > 64 * w;)
                word = 2 * word + ((x[i] >> bit) & 1);
            work.plane[w] = word;
        }
        bitwise().overlaps(d_bits.data(),
                           work.plane.data(),
                           d_words,
                           work.counts.data(),
                           d_parity.size());
        const uint32_t weight = static_cast<uint32_t>(top != 0 ? -sign : sign) << bit;
        for (size_t j = 0; j < d_parity.size(); j++)
            work.product[j] =
                static_cast<int32_t>(work.product[j] + weight * work.counts[j]);
    }
    for (size_t j = 0; j < d_parity.size(); j++)
        u[d_parity[j]] =
            static_cast<int32_t>(int64_t{ u[d_parity[j]] } + work.product[j]);
}

} // namespace gr::ldpcl
