// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/coset_planes.h"

#include "scheme/split_impl.h"

#include <algorithm>

namespace gr::ldpcl {

coset_planes::coset_planes(codebook::sptr book)
    : d_book(std::move(book)),
      d_coarse(coarse_model(impl(*d_book), 2)),
      d_decoder(d_coarse, {}, point_decoder::failures::abandoned),
      d_maker(*d_coarse.lattice),
      d_rest(d_coarse.n()),
      d_coset(d_coarse.n())
{
}

// The point is r + Q (c0 + 2 c1 + 4 c2 ...), where r is its coset's member in the box of
// point_maker::reduce(), and each c has its coordinates in [0, 2 weight). A plane has the
// top bits of a c, and the lattice's checks give the others.
void coset_planes::write(span<const int32_t> point, int modulus, span<uint8_t> planes)
{
    const size_t n = d_rest.size(), size = plane_bytes(n);
    const int32_t* const weights = d_coarse.lattice->weights().data();
    std::copy_n(point.first(n).data(), n, d_rest.data());
    if (modulus > 1) {
        d_coset = d_rest;
        d_maker.reduce(d_coset.data(), modulus);
        for (size_t i = 0; i < n; i++)
            d_rest[i] = (d_rest[i] - d_coset[i]) / modulus;
    }
    std::fill(planes.begin(), planes.end(), 0);
    for (size_t first = 0; first < planes.size(); first += size) {
        uint8_t* const plane = planes.subspan(first, size).data();
        std::transform(
            d_rest.begin(), d_rest.end(), weights, d_coset.begin(), std::minus<>());
        d_maker.reduce(d_coset.data(), 2);
        for (size_t i = 0; i < n; i++) {
            plane[i / 8] |= (d_coset[i] >= 0 ? 1 : 0) << i % 8;
            d_rest[i] = (d_rest[i] - d_coset[i] - weights[i]) / 2;
        }
    }
}

bool coset_planes::decode(const received_word& word,
                          int modulus,
                          span<const uint8_t> planes,
                          span<int32_t> point)
{
    const size_t n = d_rest.size(), size = plane_bytes(n);
    const int32_t* const weights = d_coarse.lattice->weights().data();
    int32_t* const known = point.first(n).data();
    if (modulus > 1)
        d_maker.reduce(known, modulus);
    else
        std::fill_n(known, n, 0);
    for (size_t first = 0; first < planes.size(); first += size, modulus *= 2) {
        const uint8_t* const plane = planes.subspan(first, size).data();
        for (size_t i = 0; i < n; i++)
            d_coset[i] = (plane[i / 8] >> i % 8 & 1) * weights[i];
        d_maker.complete(d_coset.data());
        for (size_t i = 0; i < n; i++)
            known[i] += modulus * d_coset[i];
    }
    d_coarse.step = modulus;
    decode_status status;
    d_decoder.decode({ word.samples, word.gain, word.variance, nullptr, known },
                     1,
                     d_rest.data(),
                     &status);
    add_points(known, 1, d_rest.data(), known, n);
    return status.converged;
}

} // namespace gr::ldpcl
