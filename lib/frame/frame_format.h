// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"
#include "lattice/codebook_impl.h"

#include <optional>

namespace gr::ldpcl {

struct frame {
    uint32_t stream = 0;   //!< its identity; 0 in format 1, which has none
    uint64_t position = 0; //!< of the first byte; packet_layout.h has that of packets
    gsl::span<const uint8_t> data;
    bool last = false;    //!< no later frame holds data
    bool derived = false; //!< the same data played again has the same identity
    bool packets = false;
    uint8_t serial = 0; //!< makes fillers differ
    uint32_t check = 0; //!< the CRC of a frame that was read
};

/*!
 * \brief A frame in each block, or in a few very short ones; docs/formats.md has the
 * layout. Writes format 2, and reads both.
 *
 * Owns working memory, so each thread needs its own.
 */
class frame_format
{
public:
    explicit frame_format(const codebook::sptr& book);

    //! Blocks in a frame: a power of two.
    size_t span() const { return d_span; }

    //! Digits in a frame.
    size_t digits() const { return d_digits; }

    //! Data bytes in a full frame.
    size_t capacity() const { return d_size - header_size - crc_size; }

    void write(const frame& contents, gsl::span<uint8_t> digits);

    //! Nothing unless the CRC holds. The data stays valid until the next call.
    std::optional<frame> read(gsl::span<const uint8_t> digits);

private:
    static constexpr size_t header_size = 13, crc_size = 4;

    uint32_t crc() const;
    std::optional<uint32_t> matching_crc() const;
    std::optional<frame> read_format_1();
    std::optional<frame> read_format_2();

    uint32_t d_crc_of_nothing;
    size_t d_span, d_digits;
    digit_packer d_packer;
    size_t d_size;
    std::vector<uint8_t> d_bytes;
};

} // namespace gr::ldpcl
