// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>

namespace gr::ldpcl {

//! The fields of a report, lowest bit first.
class bit_fields
{
public:
    explicit bit_fields(uint64_t bits = 0) : d_bits(bits) {}
    uint64_t bits() const { return d_bits; }

    void put(int value, int width)
    {
        d_bits |= (static_cast<uint64_t>(value) & mask(width)) << d_used;
        d_used += width;
    }

    int get(int width)
    {
        d_used += width;
        return static_cast<int>(d_bits >> (d_used - width) & mask(width));
    }

    //! In half decibels from -10; 0 is for none.
    void put_level(std::optional<double> db)
    {
        const bool given = db && std::isfinite(*db);
        put(given ? static_cast<int>(std::lround(std::clamp(2 * *db + 20, 1.0, 127.0)))
                  : 0,
            level_bits);
    }

    std::optional<double> get_level()
    {
        const int code = get(level_bits);
        return code > 0 ? std::optional(code / 2.0 - 10) : std::nullopt;
    }

    void put_lateness(int samples) { put(std::clamp(samples, -1024, 1023) + 1024, 11); }
    int get_lateness() { return get(11) - 1024; }

private:
    static constexpr int level_bits = 7;
    static uint64_t mask(int width) { return (uint64_t{ 1 } << width) - 1; }

    uint64_t d_bits;
    int d_used = 0;
};

} // namespace gr::ldpcl
