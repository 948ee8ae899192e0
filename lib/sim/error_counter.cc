// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/error_counter.h"

#include <algorithm>
#include <bitset>

namespace gr::ldpcl {

void add_block_errors(uint64_t symbols, uint64_t bits, error_counts& counts)
{
    counts.block_errors += symbols > 0 ? 1 : 0;
    counts.symbol_errors += symbols;
    counts.symbol_squares += symbols * symbols;
    counts.bit_errors += bits;
    counts.bit_squares += bits * bits;
}

error_counter::error_counter(codebook::sptr book)
    : d_book(std::move(book)),
      d_sent(impl(*d_book).packer().buffer_size()),
      d_received(d_sent)
{
}

void error_counter::add(const uint8_t* sent,
                        const uint8_t* received,
                        size_t blocks,
                        error_counts& counts)
{
    const size_t n = d_book->n();
    counts.blocks += blocks;
    for (size_t block = 0; block < blocks; block++, sent += n, received += n) {
        if (std::equal(sent, sent + n, received))
            continue;
        uint64_t symbols = 0, bits = 0;
        for (size_t i = 0; i < n; i++)
            symbols += sent[i] != received[i] ? 1 : 0;
        impl(*d_book).packer().to_payload(sent, d_sent.data());
        impl(*d_book).packer().to_payload(received, d_received.data());
        for (size_t i = 0; i < d_sent.size(); i++)
            bits += std::bitset<8>(d_sent[i] ^ d_received[i]).count();
        add_block_errors(symbols, bits, counts);
    }
}

} // namespace gr::ldpcl
