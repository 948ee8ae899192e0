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

} // namespace

digit_packer::digit_packer(const std::vector<int32_t>& sizes) : d_widths(sizes.size(), 0)
{
    for (uint32_t i = 0; i < sizes.size(); i++) {
        uint32_t odd = sizes[i];
        for (; odd % 2 == 0; odd /= 2)
            d_widths[i]++;
        if (d_runs.empty() || d_runs.back().digits == 8 ||
            d_runs.back().bits + d_widths[i] > 56)
            d_runs.push_back({ 0, i, static_cast<uint32_t>(d_bits), 0, 0 });
        digit_run& run = d_runs.back();
        run.mask |= low_bits(0xff, d_widths[i]) << 8 * run.digits++;
        run.bits += d_widths[i];
        d_plain_bits = d_bits += d_widths[i];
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
    bitwise().deposit(payload, d_runs.data(), d_runs.size(), digits, d_widths.size());
    size_t at = d_plain_bits;
    for (const group& g : d_groups) {
        uint32_t value = low_bits(
            boost::endian::load_little_u64(payload + at / 8) >> (at % 8), g.bits);
        at += g.bits;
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
    bitwise().extract(digits, d_widths.size(), d_runs.data(), d_runs.size(), payload);
    size_t at = d_plain_bits;
    for (const group& g : d_groups) {
        uint64_t value = 0;
        for (size_t i = g.first + g.count; i-- > g.first;)
            value = value * d_odd[i].size +
                    (digits[d_odd[i].digit] >> d_widths[d_odd[i].digit]);
        boost::endian::store_little_u64(
            payload + at / 8, payload[at / 8] | low_bits(value, g.bits) << (at % 8));
        at += g.bits;
    }
}

} // namespace gr::ldpcl
