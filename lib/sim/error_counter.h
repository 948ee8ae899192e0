// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice/codebook_impl.h"

#include <gnuradio/ldpcl/error_counts.h>

namespace gr::ldpcl {

//! Counts one block's wrong \p symbols and \p bits, if it has any, but not the block.
void add_block_errors(uint64_t symbols, uint64_t bits, error_counts& counts);

//! Compares messages, by digits and by payload bits.
class LDPCL_API error_counter
{
public:
    explicit error_counter(codebook::sptr book);

    void add(const uint8_t* sent,
             const uint8_t* received,
             size_t blocks,
             error_counts& counts);

private:
    codebook::sptr d_book;
    std::vector<uint8_t> d_sent, d_received;
};

} // namespace gr::ldpcl
