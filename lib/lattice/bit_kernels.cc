// SPDX-License-Identifier: GPL-3.0-or-later
#include "lattice/bit_kernels.h"

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lattice/bit_kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::ldpcl::HWY_NAMESPACE {
namespace {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);

namespace hn = hwy::HWY_NAMESPACE;
using tag = hn::CappedTag<uint8_t, 64>;
constexpr size_t lanes = hn::MaxLanes(tag());

HWY_INLINE uint64_t word_at(const uint8_t* bytes)
{
    uint64_t word = 0;
    std::memcpy(&word, bytes, 8);
    return word;
}

#if HWY_ARCH_X86_64 && HWY_TARGET <= HWY_AVX2
HWY_INLINE uint64_t scatter(uint64_t bits, uint64_t mask)
{
    return _pdep_u64(bits, mask);
}
HWY_INLINE uint64_t gather(uint64_t word, uint64_t mask) { return _pext_u64(word, mask); }
#else
// These serve only masks whose bytes hold their ones lowest.
HWY_INLINE uint64_t scatter(uint64_t bits, uint64_t mask)
{
    uint64_t word = 0;
    for (int at = 0; at < 64; at += 8) {
        const uint32_t ones = (mask >> at) & 0xff;
        word |= (bits & ones) << at;
        bits >>= __builtin_ctz(~ones);
    }
    return word;
}

HWY_INLINE uint64_t gather(uint64_t word, uint64_t mask)
{
    uint64_t bits = 0;
    for (int at = 56; at >= 0; at -= 8) {
        const uint32_t ones = (mask >> at) & 0xff;
        bits = bits << __builtin_ctz(~ones) | ((word >> at) & ones);
    }
    return bits;
}
#endif

uint8_t pack(const uint8_t* HWY_RESTRICT bytes,
             int which,
             uint8_t* HWY_RESTRICT packed,
             size_t count)
{
    const tag d;
    auto seen = hn::Zero(d);
    size_t i = 0;
    for (; lanes >= 8 && i + lanes <= count; i += lanes) {
        const auto some = hn::LoadU(d, bytes + i);
        seen = hn::Or(seen, some);
        hn::StoreMaskBits(d, hn::TestBit(some, hn::Set(d, 1 << which)), packed + i / 8);
    }
    HWY_ALIGN uint8_t each[lanes];
    hn::Store(seen, d, each);
    uint64_t all = 0;
    for (size_t at = 0; at + 8 <= lanes; at += 8)
        all |= word_at(each + at);
    constexpr uint64_t lowest = 0x0101010101010101;
    for (; i < count; i += 8) {
        uint64_t word = 0;
        if (i + 8 <= count)
            word = word_at(bytes + i);
        for (size_t j = i; i + 8 > count && j < count; j++)
            word |= uint64_t{ bytes[j] } << 8 * (j - i);
        all |= word;
        packed[i / 8] = (word >> which & lowest) * 0x0102040810204080 >> 56;
    }
    for (const int shift : { 32, 16, 8 })
        all |= all >> shift;
    return static_cast<uint8_t>(all);
}

void unpack(const uint8_t* HWY_RESTRICT packed, uint8_t* HWY_RESTRICT bits, size_t count)
{
    const tag d;
    size_t i = 0;
    for (; lanes >= 8 && i + lanes <= count; i += lanes)
        hn::StoreU(hn::IfThenElseZero(hn::LoadMaskBits(d, packed + i / 8), hn::Set(d, 1)),
                   d,
                   bits + i);
    for (; i + 8 <= count; i += 8) {
        const uint64_t word = scatter(packed[i / 8], 0x0101010101010101);
        std::memcpy(bits + i, &word, 8);
    }
    for (; i < count; i++)
        bits[i] = (packed[i / 8] >> (i % 8)) & 1;
}

void deposit(const uint8_t* HWY_RESTRICT payload,
             const digit_run* HWY_RESTRICT runs,
             size_t count,
             uint8_t* HWY_RESTRICT digits,
             size_t n)
{
    for (const digit_run* run = runs; run < runs + count; run++) {
        const uint64_t word = scatter(
            word_at(payload + run->first_bit / 8) >> (run->first_bit % 8), run->mask);
        if (HWY_LIKELY(run->first_digit + 8 <= n))
            std::memcpy(digits + run->first_digit, &word, 8);
        else
            for (size_t i = 0; i < run->digits; i++)
                digits[run->first_digit + i] = static_cast<uint8_t>(word >> 8 * i);
    }
}

void extract(const uint8_t* HWY_RESTRICT digits,
             size_t n,
             const digit_run* HWY_RESTRICT runs,
             size_t count,
             uint8_t* HWY_RESTRICT payload)
{
    uint64_t pending = 0;
    for (const digit_run* run = runs; run < runs + count; run++) {
        uint64_t word = 0;
        if (HWY_LIKELY(run->first_digit + 8 <= n))
            word = word_at(digits + run->first_digit);
        else
            for (size_t i = 0; i < run->digits; i++)
                word |= uint64_t{ digits[run->first_digit + i] } << 8 * i;
        const size_t held = run->first_bit % 8;
        pending |= gather(word, run->mask) << held;
        std::memcpy(payload + run->first_bit / 8, &pending, 8);
        pending >>= (held + run->bits) & 56;
    }
}

void overlaps(
    const uint64_t* rows, const uint64_t* bits, size_t words, int32_t* out, size_t count)
{
    for (size_t r = 0; r < count; r++) {
        size_t ones = 0;
        HWY_UNROLL(4)
        for (size_t w = 0; w < words; w++)
            ones += hwy::PopCount(rows[r * words + w] & bits[w]);
        out[r] = static_cast<int32_t>(ones);
    }
}

// The two streams stay interleaved, 64 bits to a word, so a lag is a shift by two.
void filter_top_bits(uint8_t* HWY_RESTRICT digits,
                     const uint8_t* HWY_RESTRICT size,
                     const uint32_t* taps,
                     uint8_t* scratch,
                     size_t n)
{
    const tag d;
    const auto split = [&](auto part, size_t i) HWY_ATTR {
        const auto whole = hn::LoadU(part, digits + i),
                   low = hn::Min(whole, hn::Sub(whole, hn::LoadU(part, size + i)));
        hn::StoreU(low, part, digits + i);
        return hn::Lt(low, whole);
    };
    const hn::CappedTag<uint8_t, 1> one;
    const size_t bulk = lanes >= 8 ? n / lanes * lanes : 0, words = (n + 63) / 64;
    std::fill_n(scratch, 8 * words, 0);
    for (size_t i = 0; i < bulk; i += lanes)
        hn::StoreMaskBits(d, split(d, i), scratch + i / 8);
    for (size_t i = bulk; i < n; i++)
        scratch[i / 8] |= (hn::AllTrue(one, split(one, i)) ? 1 : 0) << (i % 8);

    constexpr uint64_t evens = 0x5555555555555555;
    for (size_t w = words; w-- > 0;) {
        const uint64_t now = word_at(scratch + 8 * w),
                       before = w > 0 ? word_at(scratch + 8 * (w - 1)) : 0;
        uint64_t out = 0;
        for (int which = 0; which < 4; which++) {
            uint64_t sum = 0;
            for (uint32_t rest = taps[which]; rest != 0; rest &= rest - 1) {
                const int shift = 2 * __builtin_ctz(rest);
                sum ^= now << shift | before >> 1 >> (63 - shift);
            }
            out ^= (sum >> (which % 2) & evens) << (which / 2);
        }
        std::memcpy(scratch + 8 * w, &out, 8);
    }

    for (size_t i = 0; i < bulk; i += lanes)
        hn::StoreU(hn::Add(hn::LoadU(d, digits + i),
                           hn::IfThenElseZero(hn::LoadMaskBits(d, scratch + i / 8),
                                              hn::LoadU(d, size + i))),
                   d,
                   digits + i);
    for (size_t i = bulk; i < n; i++)
        digits[i] += size[i] * ((scratch[i / 8] >> (i % 8)) & 1);
}

} // namespace

const bit_kernels* bit_kernel_table()
{
    static const bit_kernels table{ pack,    unpack,   deposit,
                                    extract, overlaps, filter_top_bits };
    return &table;
}

} // namespace gr::ldpcl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ldpcl {

HWY_EXPORT(bit_kernel_table);

const bit_kernels& bitwise() { return *HWY_DYNAMIC_DISPATCH(bit_kernel_table)(); }

} // namespace gr::ldpcl
#endif
