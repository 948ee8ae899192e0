// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"
#include "lattice/codebook_impl.h"

namespace gr::ldpcl {

//! Turns payloads into the words of the ladder's codebooks, and points back into
//! payloads.
class payload_codec
{
public:
    payload_codec();

    //! Zeros, to be filled for encode().
    span<uint8_t> blank(const codebook& book);
    void encode(const codebook& book, span<int32_t> point, span<float> word);

    //! Valid until the next call; empty for a codebook that is not on the ladder.
    span<uint8_t> payload_of(const codebook& book, span<const int32_t> point);

private:
    mapper* mapper_of(const codebook& book) const;

    std::vector<std::pair<const codebook*, std::unique_ptr<mapper>>> d_mappers;
    std::vector<uint8_t> d_payload, d_digits;
};

} // namespace gr::ldpcl
