// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice/codebook_impl.h"
#include "lattice/point_decoder.h"
#include "scheme/received_slot.h"

namespace gr::ldpcl {

/*!
 * \brief Incremental redundancy for a lattice: a point's cosets, a bit a dimension at a
 * time.
 *
 * A receiver that knows a point modulo Q times the lattice learns it modulo 2 Q from the
 * next plane, and its samples then bear 6 dB more noise. Q is 1 at first, or a split's.
 * Each thread needs its own.
 */
class coset_planes
{
public:
    explicit coset_planes(codebook::sptr book);
    coset_planes(const coset_planes&) = delete;
    coset_planes& operator=(const coset_planes&) = delete;

    const codebook& book() const { return *d_book; }
    static size_t plane_bytes(size_t n) { return (n + 7) / 8; }

    //! Fills \p planes, which holds some whole ones, with those that follow the \p
    //! modulus.
    void write(span<const int32_t> point, int modulus, span<uint8_t> planes);

    //! \p point must have the right coset at that \p modulus, unless that is 1. It
    //! becomes the whole point, if this returns true.
    bool decode(const received_word& word,
                int modulus,
                span<const uint8_t> planes,
                span<int32_t> point);

private:
    codebook::sptr d_book;
    signal_model d_coarse; // its step is each call's
    point_decoder d_decoder;
    point_maker d_maker;
    std::vector<int32_t> d_rest, d_coset;
};

} // namespace gr::ldpcl
