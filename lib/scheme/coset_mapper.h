/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include "lattice/codebook_impl.h"

namespace gr::ldpcl {

/*!
 * \brief The codebook whose words carry the cosets of q times \p book's lattice.
 *
 * It is the lowest rate-* preset with enough bits at n = 1000. At other lengths it is the
 * steady preset's lattice, or else the book's own, with the least trellis that will do.
 * This choice is part of the signal.
 */
codebook::sptr transport_for(const codebook_impl& book, int q);

/*!
 * \brief Maps a coset of q times a lattice to a transport codebook's shaped word, and
 * back.
 *
 * A coset is named by n digits below q, which are the transport codebook's payload. q is
 * a power of two, or three times one. Each thread needs its own.
 */
class coset_mapper
{
public:
    coset_mapper(std::shared_ptr<const lattice> cosets, int q, codebook::sptr transport);

    //! The payload bits that a coset takes.
    static size_t bits(size_t n, int q);

    //! \p word may be \p point.
    void to_word(const int32_t* point, int32_t* word);

    //! A lattice point of the coset that \p word carries; \p point may be \p word.
    void to_point(const int32_t* word, int32_t* point);

private:
    void pack_thirds();
    void unpack_thirds();

    std::shared_ptr<const lattice> d_lattice;
    int d_q, d_twos; // the greatest power of two in q
    codebook::sptr d_transport;
    std::unique_ptr<mapper> d_mapper;
    point_maker d_maker;
    digit_packer d_packer; // of the digits modulo d_twos
    std::vector<int32_t> d_sizes, d_point;
    std::vector<uint8_t> d_digits, d_carried, d_payload;
};

} // namespace gr::ldpcl
