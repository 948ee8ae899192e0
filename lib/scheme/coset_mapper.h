/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include "scheme/transport_mapper.h"

namespace gr::ldpcl {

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

    //! \p word may be \p point.
    void to_word(const int32_t* point, int32_t* word);

    //! A lattice point of the coset that \p word carries; \p point may be \p word.
    void to_point(const int32_t* word, int32_t* point);

private:
    std::shared_ptr<const lattice> d_lattice;
    int d_q;
    transport_mapper d_transport;
    point_maker d_maker;
    std::vector<int32_t> d_sizes, d_point;
    std::vector<uint8_t> d_digits;
};

} // namespace gr::ldpcl
