// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"

#include <algorithm>
#include <cstdint>
#include <vector>

namespace gr::ldpcl {

//! The latest stretch of a stream, addressed by position.
class byte_ring
{
public:
    //! For a link whose D is \p delay. It holds what is in flight at the highest rate,
    //! and is well within half of what a block's position can tell apart.
    static uint64_t size_for(int delay) { return delay > 128 ? 1 << 22 : 1 << 21; }

    explicit byte_ring(uint64_t size) : size(size), d_bytes(size) {}

    void write(uint64_t position, span<const uint8_t> data)
    {
        const size_t at = position % size,
                     first = std::min<size_t>(data.size(), size - at);
        std::copy_n(data.data(), first, &d_bytes[at]);
        std::copy_n(data.data() + first, data.size() - first, d_bytes.data());
    }

    void read(uint64_t position, span<uint8_t> data) const
    {
        const size_t at = position % size,
                     first = std::min<size_t>(data.size(), size - at);
        if (data.empty())
            return;
        std::copy_n(&d_bytes[at], first, data.data());
        std::copy_n(d_bytes.data(), data.size() - first, data.data() + first);
    }

    const uint64_t size;

private:
    std::vector<uint8_t> d_bytes;
};

} // namespace gr::ldpcl
