// SPDX-License-Identifier: GPL-3.0-or-later
#include "lattice/digit_packer.h"

#include <boost/endian/conversion.hpp>
#include <boost/integer/integer_log2.hpp>

#include <algorithm>

namespace gr::ldpcl {
namespace {

uint64_t low_bits(uint64_t value, int count)
{
    return value & ((uint64_t{ 1 } << count) - 1);
}

struct bit_reader {
    const uint8_t* bytes;
    size_t at = 0;

    uint32_t take(int count)
    {
        const uint64_t word = boost::endian::load_little_u64(bytes + at / 8) >> (at % 8);
        at += count;
        return low_bits(word, count);
    }
};

struct bit_writer {
    uint8_t* bytes;
    uint64_t pending = 0;
    int held = 0;

    void put(uint64_t value, int count)
    {
        pending |= low_bits(value, count) << held;
        held += count;
        if (held >= 32) {
            boost::endian::store_little_u32(bytes, pending);
            bytes += 4;
            pending >>= 32;
            held -= 32;
        }
    }
};

} // namespace

digit_packer::digit_packer(const std::vector<int32_t>& sizes) : d_widths(sizes.size(), 0)
{
    for (uint32_t i = 0; i < sizes.size(); i++) {
        uint32_t odd = sizes[i];
        for (; odd % 2 == 0; odd /= 2)
            d_widths[i]++;
        d_bits += d_widths[i];
        if (odd > 1)
            d_odd.push_back({ i, odd });
    }
    // Of the groups that fit 32 bits, take the one that fills its binary number best.
    for (size_t first = 0; first < d_odd.size(); first += d_groups.back().count) {
        group best{};
        uint64_t product = 1, least_waste = UINT64_MAX;
        for (size_t count = 1; first + count <= d_odd.size(); count++) {
            product *= d_odd[first + count - 1].size;
            if (product > UINT32_MAX)
                break;
            const int bits = boost::integer_log2(product);
            const uint64_t waste = (low_bits(product, bits) << (32 - bits)) / count;
            if (waste < least_waste) {
                least_waste = waste;
                best = { first, count, bits };
            }
        }
        d_groups.push_back(best);
        d_bits += best.bits;
    }
}

void digit_packer::to_digits(const uint8_t* payload, uint8_t* digits) const
{
    bit_reader in{ payload };
    uint8_t* next = digits;
    for (const uint8_t width : d_widths)
        *next++ = in.take(width);
    for (const group& g : d_groups) {
        uint32_t value = in.take(g.bits);
        for (size_t i = g.first; i < g.first + g.count; i++) {
            const odd_part part = d_odd[i];
            digits[part.digit] |= (value % part.size) << d_widths[part.digit];
            value /= part.size;
        }
    }
}

void digit_packer::to_payload(const uint8_t* digits, uint8_t* payload) const
{
    std::fill_n(payload, buffer_size(), 0);
    bit_writer out{ payload };
    const uint8_t* next = digits;
    for (const uint8_t width : d_widths)
        out.put(*next++, width);
    for (const group& g : d_groups) {
        uint64_t value = 0;
        for (size_t i = g.first + g.count; i-- > g.first;)
            value = value * d_odd[i].size +
                    (digits[d_odd[i].digit] >> d_widths[d_odd[i].digit]);
        out.put(value, g.bits);
    }
    boost::endian::store_little_u32(out.bytes, out.pending);
}

} // namespace gr::ldpcl
