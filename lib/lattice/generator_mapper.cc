// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/require.h"
#include "lattice/kernels.h"
#include "lattice/m_algorithm.h"
#include "lattice/mapper.h"

#include <algorithm>
#include <optional>

namespace gr::ldpcl {
namespace {

class generator_mapper final : public mapper
{
public:
    generator_mapper(const lattice& lattice,
                     const std::vector<int32_t>& sizes,
                     int candidates,
                     bool centred)
        : d_lattice(lattice),
          d_sizes(sizes),
          d_sides(box_sides(lattice, sizes)),
          d_generator(std::make_shared<generator_matrix>(lattice)),
          d_work(d_generator->make_workspace()),
          d_scratch(lattice.n())
    {
        for (size_t i = 0; i < sizes.size(); i++)
            require(sizes[i] % 2 == 0,
                    "L = {} at coordinate {} must be a multiple of 2",
                    sizes[i],
                    i);
        if (candidates > 1)
            d_search.emplace(lattice, d_generator, d_sides, candidates, centred);
    }

    std::unique_ptr<mapper> clone() const override
    {
        return std::make_unique<generator_mapper>(*this);
    }
    std::vector<int32_t> sizes() const override { return d_sizes; }

    void point(const uint8_t* digits, int32_t* u) override
    {
        kernels().place(digits, d_lattice.weights().data(), u, d_lattice.n());
        d_generator->accumulate(u, 1, u, d_work);
    }

    // Moving an information coordinate by s L carries s L times its row of P with it.
    void shape(int32_t* u) override
    {
        const size_t n = d_lattice.n();
        int32_t* const move = d_scratch.data();
        std::copy_n(u, n, move);
        kernels().wrap(move, d_sides.data(), n);
        for (size_t i = 0; i < n; i++)
            move[i] = d_lattice.depth(i) == 0
                          ? static_cast<int32_t>(int64_t{ move[i] } - u[i])
                          : 0;
        d_generator->accumulate(move, 1, u, d_work);
        kernels().wrap(u, d_sides.data(), n);
        if (d_search)
            d_search->improve(u);
    }

    // b = u G^-1 with G^-1 = [I, -P/2; 0, I/2], then modulo L.
    void index(const int32_t* u, uint8_t* digits) override
    {
        const size_t n = d_lattice.n();
        for (size_t i = 0; i < n; i++) // zeros keep the parity coordinates' planes out
            d_scratch[i] = d_lattice.depth(i) == 0 ? u[i] : 0;
        d_generator->accumulate(d_scratch.data(), -1, d_scratch.data(), d_work);
        for (const int column : d_generator->parity_columns())
            d_scratch[column] =
                static_cast<int32_t>(int64_t{ d_scratch[column] } + u[column]);
        kernels().digits(
            d_scratch.data(), d_lattice.weights().data(), d_sizes.data(), digits, n);
    }

private:
    const lattice& d_lattice;
    std::vector<int32_t> d_sizes, d_sides;
    std::shared_ptr<const generator_matrix> d_generator;
    generator_matrix::workspace d_work;
    std::vector<int32_t> d_scratch;
    std::optional<m_algorithm> d_search;
};

} // namespace

std::unique_ptr<mapper> make_generator_mapper(const lattice& lattice,
                                              const std::vector<int32_t>& sizes,
                                              int candidates,
                                              bool centred)
{
    return std::make_unique<generator_mapper>(lattice, sizes, candidates, centred);
}

} // namespace gr::ldpcl
