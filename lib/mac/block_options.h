// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/harq.h"

#include <vector>

// What a link_block carries besides its stream; docs/formats.md has the layout.

namespace gr::ldpcl {

//! A packet that begins at this position may be delivered ahead of those before it.
struct express_mark {
    static constexpr size_t size = 7;

    uint32_t position; //!< modulo 2^24
    //! But not ahead of the one that begins so many bytes earlier, unless this is 0.
    uint32_t after;
};

void append(const coset_piece& piece, std::vector<uint8_t>& options);
void append(express_mark mark, std::vector<uint8_t>& options);

//! One of the two.
struct block_option {
    std::optional<coset_piece> piece;
    std::optional<express_mark> mark;

    //! Takes the first off. Empty at their end, or where they make no sense.
    static std::optional<block_option> next(span<const uint8_t>& options);
};

} // namespace gr::ldpcl
