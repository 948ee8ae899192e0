/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "scheme/coset_mapper.h"

#include "lattice/kernels.h"

namespace gr::ldpcl {

coset_mapper::coset_mapper(std::shared_ptr<const lattice> cosets,
                           int q,
                           codebook::sptr transport)
    : d_lattice(std::move(cosets)),
      d_q(q),
      d_transport(q, std::move(transport)),
      d_maker(*d_lattice),
      d_sizes(d_lattice->n(), q),
      d_point(d_lattice->n()),
      d_digits(d_lattice->n())
{
}

// A coset has one point with every coordinate in [0, q * weight), and that point is its
// digits times the weights, with the parity bits that follow from them.
void coset_mapper::to_word(const int32_t* point, int32_t* word)
{
    const size_t n = d_lattice->n();
    const int32_t* const weights = d_lattice->weights().data();
    int32_t* const u = d_point.data();
    const auto move = [&](const int32_t* from, uint32_t sign) { // wild input wraps
        for (size_t i = 0; i < n; i++)
            u[i] = static_cast<int32_t>(from[i] + sign * (d_q * weights[i] / 2));
    };
    move(point, -1);
    d_maker.reduce(u, d_q);
    move(u, 1);
    kernels().digits(u, weights, d_sizes.data(), d_digits.data(), n);
    d_transport.to_word(d_digits.data(), word);
}

void coset_mapper::to_point(const int32_t* word, int32_t* point)
{
    d_transport.to_digits(word, d_digits.data());
    kernels().place(d_digits.data(), d_lattice->weights().data(), point, d_lattice->n());
    d_maker.complete(point);
}

} // namespace gr::ldpcl
