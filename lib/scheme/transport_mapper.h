// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice/codebook_impl.h"

namespace gr::ldpcl {

/*!
 * \brief Sends n digits below q as the payload of a transport codebook's shaped word.
 *
 * q is a power of two, or three times one. Each thread needs its own.
 */
class transport_mapper
{
public:
    //! What fills the rest of the payload. With zeros, a word's power is not the
    //! codebook's.
    enum class padding : uint8_t { zeros, random };

    transport_mapper(int q, codebook::sptr transport, padding rest = padding::zeros);

    //! The payload bits that the digits take.
    static size_t bits(size_t n, int q);

    void to_word(const uint8_t* digits, int32_t* word);
    //! Any \p word gives digits below q.
    void to_digits(const int32_t* word, uint8_t* digits);

private:
    void pack_thirds(const uint8_t* digits);
    void unpack_thirds(uint8_t* all) const;

    size_t d_n;
    int d_q, d_twos; // the greatest power of two in q
    codebook::sptr d_transport;
    std::unique_ptr<mapper> d_mapper;
    digit_packer d_packer; // of the digits modulo d_twos
    std::vector<uint8_t> d_carried, d_payload, d_padding;
};

} // namespace gr::ldpcl
