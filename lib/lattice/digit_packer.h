// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice/bit_kernels.h"

#include <vector>

namespace gr::ldpcl {

/*!
 * \brief Maps payload bits to digits of any sizes, and back.
 *
 * A digit of size 2^a * r takes its low a bits straight from the payload. The odd parts r
 * are gathered into small groups that each stand for one binary number (twelve trits for
 * 19 bits), so little rate is lost and a wrong digit spoils one group at most.
 * Payloads are packed bytes, lowest bit first.
 */
class digit_packer
{
public:
    explicit digit_packer(const std::vector<int32_t>& sizes);

    int bits() const { return d_bits; }

    //! The size of a payload buffer: its bytes, and room for whole-word access.
    size_t buffer_size() const { return d_bits / 8 + 9; }

    void to_digits(const uint8_t* payload, uint8_t* digits) const;

    //! Clears the rest of the buffer.
    void to_payload(const uint8_t* digits, uint8_t* payload) const;

private:
    struct odd_part {
        uint32_t digit, size;
    };
    struct group {
        size_t first, count;
        int bits;
    };
    std::vector<uint8_t> d_widths;
    std::vector<digit_run> d_runs;
    std::vector<odd_part> d_odd;
    std::vector<group> d_groups;
    int d_bits = 0, d_plain_bits = 0; // in all, and before the groups'
};

} // namespace gr::ldpcl
