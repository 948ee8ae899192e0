// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::ldpcl {

//! A UDP datagram of IPv4, which is known by its port and its number.
struct datagram {
    static constexpr size_t least_size = 32;
    static constexpr int expedited = 46; //!< a DSCP

    int port = 0;
    uint32_t number = 0;
    size_t size = least_size;
    int dscp = 0, fragment = 0; //!< the latter is the header's whole field

    std::vector<uint8_t> bytes() const
    {
        std::vector<uint8_t> all(size, number % 251);
        size_t at = 0;
        uint32_t sum = 0;
        const auto put = [&](uint32_t word) {
            all[at++] = word >> 8;
            all[at++] = word;
            sum += word & 0xffff;
        };
        for (const int word : { 0x4500 | dscp << 2,
                                static_cast<int>(size),
                                1,
                                fragment,
                                0x4011,
                                0,
                                0x0a2c,
                                1,
                                0x0a2c,
                                2 })
            put(word);
        at = 10;
        put(0xffff - sum % 0xffff);
        at = 20;
        for (const uint32_t word :
             { uint32_t{ 9 }, static_cast<uint32_t>(port), 0U, 0U, number >> 16, number })
            put(word);
        return all;
    }

    template <typename Bytes>
    static datagram of(const Bytes& all)
    {
        const auto word = [&](size_t at) {
            return uint32_t{ all[at] } << 8 | all[at + 1];
        };
        return {
            static_cast<int>(word(22)), word(28) << 16 | word(30), all.size(), all[1] >> 2
        };
    }
};

} // namespace gr::ldpcl
