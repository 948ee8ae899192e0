// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace gr::ldpcl {

//! Errors come in blocks, so intervals need the sums of each block's count squared.
struct error_counts {
    uint64_t blocks = 0, block_errors = 0;
    uint64_t symbol_errors = 0, symbol_squares = 0;
    uint64_t bit_errors = 0, bit_squares = 0;
};

} // namespace gr::ldpcl
