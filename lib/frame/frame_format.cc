// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame/frame_format.h"

#include "base/require.h"

#include <boost/crc.hpp>
#include <boost/endian/conversion.hpp>

#include <algorithm>

namespace gr::ldpcl {
namespace {

constexpr uint8_t last_flag = 0x10;

// The header has fixed whitening. The rest goes by the frame's number, so that even a
// file of zeros sends different blocks, and has the nominal power.
random_bits header_whitening() { return random_bits(frame_format::version); }
random_bits body_whitening(uint32_t number)
{
    return random_bits(frame_format::version, 1, number);
}

size_t span_of(const codebook& book)
{
    size_t blocks = 1;
    while (blocks * book.bits() < 192) // twice the header and the CRC
        blocks *= 2;
    return blocks;
}

std::vector<int32_t> repeated(const std::vector<int32_t>& sizes, size_t times)
{
    std::vector<int32_t> all;
    for (size_t i = 0; i < times; i++)
        all.insert(all.end(), sizes.begin(), sizes.end());
    return all;
}

} // namespace

frame_format::frame_format(const codebook::sptr& book)
    : d_checksum(require_given("the codebook", book)->checksum()),
      d_span(span_of(*book)),
      d_packer(repeated(book->sizes(), d_span)),
      d_size(d_packer.bits() / 8),
      d_bytes(d_packer.buffer_size())
{
}

// Starting from the codebook's checksum makes another codebook's frames fail.
uint32_t frame_format::crc() const
{
    boost::crc_32_type sum(d_checksum);
    sum.process_bytes(d_bytes.data(), d_size - crc_size);
    return sum.checksum();
}

void frame_format::write(const frame& contents, uint8_t* digits)
{
    uint8_t* const bytes = d_bytes.data();
    std::fill(d_bytes.begin(), d_bytes.end(), 0);
    bytes[0] = version | (contents.last ? last_flag : 0);
    boost::endian::store_little_u24(bytes + 1, contents.length);
    boost::endian::store_little_u32(bytes + 4, contents.number);
    std::copy_n(contents.data, contents.length, bytes + header_size);
    boost::endian::store_little_u32(bytes + d_size - crc_size, crc());
    header_whitening().scramble(bytes, header_size);
    body_whitening(contents.number)
        .scramble(bytes + header_size, d_size + 1 - header_size);
    d_packer.to_digits(bytes, digits);
}

std::optional<frame> frame_format::read(const uint8_t* digits)
{
    uint8_t* const bytes = d_bytes.data();
    d_packer.to_payload(digits, bytes);
    header_whitening().scramble(bytes, header_size);
    const frame contents{ boost::endian::load_little_u32(bytes + 4),
                          (bytes[0] & last_flag) != 0,
                          boost::endian::load_little_u24(bytes + 1),
                          bytes + header_size };
    body_whitening(contents.number).scramble(bytes + header_size, d_size - header_size);
    const bool length_fits =
        contents.last ? contents.length <= capacity() : contents.length == capacity();
    if ((bytes[0] & ~last_flag) != version || !length_fits ||
        boost::endian::load_little_u32(bytes + d_size - crc_size) != crc())
        return std::nullopt;
    return contents;
}

} // namespace gr::ldpcl
