// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace gr::ldpcl {

/*!
 * \brief SplitMix64, addressed by (seed, stream, index).
 *
 * Wire formats and repeatable simulations rest on it, so it is integer arithmetic alone:
 * std::shuffle and the standard distributions differ between libraries. Giving each
 * block its own index makes results independent of how work is cut up.
 */
class random_bits
{
public:
    using result_type = uint64_t;

    explicit random_bits(uint64_t seed, uint64_t stream = 0, uint64_t index = 0)
        : d_state(mix(mix(mix(seed + step) + stream) + index))
    {
    }

    static constexpr uint64_t min() { return 0; }
    static constexpr uint64_t max() { return ~uint64_t{ 0 }; }
    uint64_t operator()() { return mix(d_state += step); }

    //! Uniform in [0, bound), to within bound / 2^32.
    uint32_t below(size_t bound) { return ((*this)() >> 32) * bound >> 32; }

    //! XORs random bytes onto \p bytes, in the same order on every machine.
    void scramble(uint8_t* bytes, size_t count)
    {
        size_t at = 0;
        for (; at + 8 <= count; at += 8) {
            const uint64_t word = (*this)();
            for (size_t i = 0; i < 8; i++)
                bytes[at + i] ^= static_cast<uint8_t>(word >> (8 * i));
        }
        for (uint64_t word = (*this)(); at < count; at++, word >>= 8)
            bytes[at] ^= static_cast<uint8_t>(word);
    }

    template <typename T>
    void shuffle(std::vector<T>& items)
    {
        for (size_t i = items.size(); i > 1; i--)
            std::swap(items[i - 1], items[below(i)]);
    }

    static uint64_t mix(uint64_t z)
    {
        z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
        z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
        return z ^ (z >> 31);
    }

private:
    static constexpr uint64_t step = 0x9e3779b97f4a7c15;
    uint64_t d_state;
};

} // namespace gr::ldpcl
