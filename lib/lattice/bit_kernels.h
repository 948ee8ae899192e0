// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::ldpcl {

//! Up to eight digits, a byte each, whose low bits are one stretch of a payload.
struct digit_run {
    uint64_t mask; //!< of those bits; 56 at most
    uint32_t first_digit, first_bit;
    uint8_t digits, bits;
};

//! The loops that move bits about, compiled for each SIMD target. Bit 0 comes first.
struct bit_kernels {
    //! Packs bit \p which of each byte. Returns all bytes ORed. \p packed needs 8 spare
    //! bytes.
    uint8_t (*pack)(const uint8_t* bytes, int which, uint8_t* packed, size_t count);
    void (*unpack)(const uint8_t* packed, uint8_t* bits, size_t count);

    void (*deposit)(const uint8_t* payload,
                    const digit_run* runs,
                    size_t count,
                    uint8_t* digits,
                    size_t n);
    //! Clears the payload's bits past the last run, to the end of a word.
    void (*extract)(const uint8_t* digits,
                    size_t n,
                    const digit_run* runs,
                    size_t count,
                    uint8_t* payload);

    //! For each of \p count rows of \p words words, the ones it shares with \p bits.
    void (*overlaps)(const uint64_t* rows,
                     const uint64_t* bits,
                     size_t words,
                     int32_t* out,
                     size_t count);

    /*!
     * Reads each digit as r + size * t, and filters the bits t. \p taps has the
     * polynomials even to even, odd to even, even to odd and odd to odd.
     * \p scratch needs n + 32 bytes.
     */
    void (*filter_top_bits)(uint8_t* digits,
                            const uint8_t* size,
                            const uint32_t* taps,
                            uint8_t* scratch,
                            size_t n);
};

const bit_kernels& bitwise();

} // namespace gr::ldpcl
