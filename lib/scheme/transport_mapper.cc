// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/transport_mapper.h"

#include <boost/endian/conversion.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

namespace gr::ldpcl {
namespace {

constexpr size_t group = 29; // ternary digits, which take 46 bits: 0.08% too many

constexpr size_t fives = 5;
//! The ternary digits of each number, the lowest first.
constexpr auto five_thirds = [] {
    std::array<std::array<uint8_t, fives>, 243> all{};
    for (size_t number = 0; number < all.size(); number++)
        for (size_t i = 0, rest = number; i < fives; i++, rest /= 3)
            all[number][i] = rest % 3;
    return all;
}();

size_t bits_of_thirds(size_t count)
{
    return static_cast<size_t>(std::ceil(static_cast<double>(count) * std::log2(3.0)));
}

} // namespace

size_t transport_mapper::bits(size_t n, int q)
{
    const size_t thirds = n / group * bits_of_thirds(group) + bits_of_thirds(n % group);
    return n * __builtin_ctz(q) + (q % 3 == 0 ? thirds : 0);
}

transport_mapper::transport_mapper(int q, codebook::sptr transport, padding rest)
    : d_n(transport->n()),
      d_q(q),
      d_twos(q & -q),
      d_transport(std::move(transport)),
      d_mapper(impl(*d_transport).make_mapper()),
      d_packer(std::vector<int32_t>(d_n, d_twos)),
      d_carried(d_n),
      d_payload(impl(*d_transport).packer().buffer_size())
{
    if (rest == padding::zeros)
        return;
    d_padding.resize(d_payload.size());
    random_bits(0).scramble(d_padding.data(), d_padding.size());
    const size_t used = bits(d_n, q);
    std::fill_n(d_padding.begin(), used / 8, 0);
    d_padding[used / 8] &= 0xff << used % 8;
}

void transport_mapper::to_word(const uint8_t* digits, int32_t* word)
{
    const auto mask = static_cast<uint8_t>(d_twos - 1);
    std::transform(digits, digits + d_n, d_carried.begin(), [mask](uint8_t digit) {
        return digit & mask;
    });
    std::fill(d_payload.begin(), d_payload.end(), 0);
    d_packer.to_payload(d_carried.data(), d_payload.data());
    if (d_q != d_twos)
        pack_thirds(digits);
    std::transform(d_padding.begin(),
                   d_padding.end(),
                   d_payload.begin(),
                   d_payload.begin(),
                   std::bit_or<>());
    impl(*d_transport).packer().to_digits(d_payload.data(), d_carried.data());
    d_mapper->shaped_point(d_carried.data(), word);
}

void transport_mapper::to_digits(const int32_t* word, uint8_t* digits)
{
    d_mapper->index(word, d_carried.data());
    impl(*d_transport).packer().to_payload(d_carried.data(), d_payload.data());
    d_packer.to_digits(d_payload.data(), digits);
    if (d_q != d_twos)
        unpack_thirds(digits);
}

// Each group of digits / d_twos is one number, the first digit lowest. They follow the
// other bits.
void transport_mapper::pack_thirds(const uint8_t* digits)
{
    const int shift = __builtin_ctz(d_twos);
    size_t at = d_packer.bits();
    for (size_t first = 0; first < d_n; first += group) {
        const size_t count = std::min(group, d_n - first);
        uint64_t number = 0;
        for (size_t i = count; i-- > 0;)
            number = 3 * number + (digits[first + i] >> shift);
        uint8_t* const bytes = &d_payload[at / 8];
        boost::endian::store_little_u64(bytes, bytes[0] | number << at % 8);
        at += bits_of_thirds(count);
    }
}

void transport_mapper::unpack_thirds(uint8_t* all) const
{
    const int twos = d_twos;
    size_t at = d_packer.bits();
    for (size_t first = 0; first < d_n; first += group) {
        const size_t count = std::min(group, d_n - first), width = bits_of_thirds(count);
        uint64_t number = boost::endian::load_little_u64(&d_payload[at / 8]) >> at % 8 &
                          ((uint64_t{ 1 } << width) - 1);
        // Five at a time, as each division waits for the last.
        uint8_t* const digits = all + first;
        for (size_t i = 0; i < count; i += fives, number /= five_thirds.size()) {
            const std::array<uint8_t, fives>& thirds =
                five_thirds[number % five_thirds.size()];
            for (size_t j = 0; j < std::min(fives, count - i); j++)
                digits[i + j] += thirds[j] * twos;
        }
        at += width;
    }
}

} // namespace gr::ldpcl
