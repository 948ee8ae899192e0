// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice/codebook_impl.h"

#include <optional>

namespace gr::ldpcl {

struct frame {
    uint32_t number = 0;
    bool last = false; //!< no later frame holds data
    size_t length = 0;
    const uint8_t* data = nullptr;
};

/*!
 * \brief A frame in each block, or in a few very short ones; docs/formats.md has the
 * layout.
 *
 * Owns working memory, so each thread needs its own.
 */
class frame_format
{
public:
    static constexpr uint8_t version = 1;
    static constexpr size_t header_size = 8, crc_size = 4;

    explicit frame_format(const codebook::sptr& book);

    //! Blocks in a frame: a power of two.
    size_t span() const { return d_span; }

    //! Data bytes in a full frame.
    size_t capacity() const { return d_size - header_size - crc_size; }

    void write(const frame& contents, uint8_t* digits);

    //! Nothing unless the CRC holds. The data stays valid until the next call.
    std::optional<frame> read(const uint8_t* digits);

private:
    uint32_t crc() const;

    uint32_t d_checksum;
    size_t d_span;
    digit_packer d_packer;
    size_t d_size;
    std::vector<uint8_t> d_bytes;
};

} // namespace gr::ldpcl
