/* SPDX-License-Identifier: GPL-3.0-or-later */
//
// The shaping lattice is Q (C + 2 Z^n) for a convolutional code C. Write u = r + Q t with
// r in [0, Q): r is labelled as a cube's point is, and t mod 2 by its syndrome under C,
// which is the top bit of every odd digit. The syndrome former has no feedback, so a
// wrong coordinate spoils one constraint length at most.

#include "base/require.h"
#include "lattice/bit_kernels.h"
#include "lattice/kernels.h"
#include "lattice/mapper.h"
#include "lattice/viterbi.h"

#include <algorithm>

namespace gr::ldpcl {
namespace {

//! Polynomials a and b with a g2 + b g1 = 1: the syndrome s then has the word (s a, s b).
std::pair<uint32_t, uint32_t> inverse_former(const convolutional_code& code)
{
    struct combination {
        uint32_t value, a, b;
    } large{ code.g1, 0, 1 }, small{ code.g2, 1, 0 };
    while (small.value != 1) { // Euclid's algorithm; g1 is the larger in every code
        const int shift = __builtin_clz(small.value) - __builtin_clz(large.value);
        large = { large.value ^ (small.value << shift),
                  large.a ^ (small.a << shift),
                  large.b ^ (small.b << shift) };
        if (large.value < small.value)
            std::swap(large, small);
    }
    return { small.a, small.b };
}

class trellis_mapper final : public mapper
{
public:
    trellis_mapper(const lattice& lattice, const std::vector<int32_t>& sizes, int states)
        : d_n(lattice.n()),
          d_q(box_sides(lattice, sizes)[0]),
          d_lattice(lattice),
          d_maker(lattice),
          d_code(states),
          d_inverse(inverse_former(d_code)),
          d_search(d_code, d_n, d_q - 1),
          d_sizes(sizes.begin(), sizes.end()),
          d_periods(d_n, 2 * d_q),
          d_costs(d_n),
          d_bits(d_n + 32),
          d_residues(d_n)
    {
        require(d_n % 2 == 0,
                "trellis shaping takes coordinates in pairs, and n = {} is odd",
                d_n);
        require(box_sides(lattice, sizes) == std::vector(d_n, d_q) &&
                    d_q % (1 << lattice.levels()) == 0 && d_q <= 128,
                "trellis shaping needs one L up to 128 that is a multiple of {}",
                1 << lattice.levels());
        for (const int32_t size : sizes)
            d_wide_sizes.push_back(2 * size);
    }

    std::unique_ptr<mapper> clone() const override
    {
        return std::make_unique<trellis_mapper>(*this);
    }

    std::vector<int32_t> sizes() const override
    {
        std::vector<int32_t> all = d_wide_sizes;
        for (size_t i = 0; i < d_n; i += 2)
            all[i] /= 2;
        return all;
    }

    void point(const uint8_t* digits, int32_t* u) override
    {
        const auto& kernel = kernels();
        kernel.place(digits, d_lattice.weights().data(), u, d_n);
        kernel.digits(
            u, d_lattice.weights().data(), d_wide_sizes.data(), d_residues.data(), d_n);
        replace_top_bits({ 0, d_inverse.first }, { 0, d_inverse.second });
        kernel.place(d_residues.data(), d_lattice.weights().data(), u, d_n);
        d_maker.complete(u);
    }

    void shape(int32_t* u) override
    {
        const auto& kernel = kernels();
        kernel.wrap(u, d_periods.data(), d_n);
        kernel.flip_costs(u, d_q, d_costs.data(), d_n);
        d_search.search(d_costs.data(), d_bits.data());
        kernel.flip(d_bits.data(), d_q, u, d_n);
    }

    void index(const int32_t* u, uint8_t* digits) override
    {
        kernels().digits(
            u, d_lattice.weights().data(), d_wide_sizes.data(), d_residues.data(), d_n);
        replace_top_bits({ 0, 0 }, { d_code.g2, d_code.g1 });
        std::copy(d_residues.begin(), d_residues.end(), digits);
    }

private:
    using taps = std::array<uint32_t, 2>; // on the even and on the odd top bits

    //! Passes the bits t of d_residues = r + size * t through two filters.
    void replace_top_bits(taps to_even, taps to_odd)
    {
        const std::array<uint32_t, 4> all = {
            to_even[0], to_even[1], to_odd[0], to_odd[1]
        };
        bitwise().filter_top_bits(
            d_residues.data(), d_sizes.data(), all.data(), d_bits.data(), d_n);
    }

    size_t d_n;
    int32_t d_q;
    const lattice& d_lattice;
    point_maker d_maker;
    convolutional_code d_code;
    std::pair<uint32_t, uint32_t> d_inverse;
    viterbi d_search;
    std::vector<uint8_t> d_sizes;
    std::vector<int32_t> d_wide_sizes, d_periods;
    std::vector<int8_t> d_costs;
    std::vector<uint8_t> d_bits, d_residues;
};

} // namespace

std::unique_ptr<mapper>
make_trellis_mapper(const lattice& lattice, const std::vector<int32_t>& sizes, int states)
{
    return std::make_unique<trellis_mapper>(lattice, sizes, states);
}

} // namespace gr::ldpcl
