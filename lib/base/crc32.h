// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"

#include <zlib.h>

#include <cstdint>

namespace gr::ldpcl {

//! The CRC-32 of Ethernet, of \p bytes after those whose CRC was \p before.
inline uint32_t crc32_of(span<const uint8_t> bytes, uint32_t before = 0)
{
    return bytes.empty() ? before : crc32_z(before, bytes.data(), bytes.size());
}

} // namespace gr::ldpcl
