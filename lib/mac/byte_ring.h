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
    //! Nine times what is in flight at the highest rate, and well within half of what a
    //! block's position can tell apart.
    static constexpr uint64_t size = 1 << 21;

    void write(uint64_t position, span<const uint8_t> data)
    {
        d_bytes.resize(size);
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

private:
    std::vector<uint8_t> d_bytes;
};

} // namespace gr::ldpcl
