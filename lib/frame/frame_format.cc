// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame/frame_format.h"

#include "base/crc32.h"

#include "base/require.h"

#include <boost/crc.hpp>
#include <boost/endian/conversion.hpp>

#include <algorithm>

namespace gr::ldpcl {
namespace {

namespace endian = boost::endian;

constexpr uint8_t version_mask = 0x0f, last_flag = 0x10, derived_flag = 0x20,
                  packets_flag = 0x40, short_flag = 0x80;
constexpr uint8_t end_mark = 0x80; // follows the data of a short frame

// The header has fixed whitening, the same in every format, so the version can be read.
// The rest goes by the header, so that even a file of zeros sends different blocks, and
// has the nominal power.
random_bits header_whitening() { return random_bits(1); }
random_bits body_whitening(const frame& header)
{
    return random_bits(
        2, uint64_t{ header.stream } << 8 | header.serial, header.position);
}

size_t span_of(const codebook& book)
{
    size_t blocks = 1;
    constexpr int least_bits = 192; // the header, the CRC and seven bytes
    while (blocks * book.bits() < least_bits)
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
    : d_crc_of_nothing(
          boost::crc_32_type(require_given("the codebook", book)->checksum()).checksum()),
      d_span(span_of(*book)),
      d_digits(d_span * book->n()),
      d_packer(repeated(book->sizes(), d_span)),
      d_size(d_packer.bits() / 8),
      d_bytes(d_packer.buffer_size())
{
}

// Starting from the codebook's checksum makes another codebook's frames fail.
uint32_t frame_format::crc() const
{
    return crc32_of({ d_bytes.data(), d_size - crc_size }, d_crc_of_nothing);
}

std::optional<uint32_t> frame_format::matching_crc() const
{
    const uint32_t stated = endian::load_little_u32(&d_bytes[d_size - crc_size]);
    return stated == crc() ? std::optional(stated) : std::nullopt;
}

void frame_format::write(const frame& contents, gsl::span<uint8_t> digits)
{
    Expects(contents.data.size() <= capacity() && digits.size() >= d_digits);
    uint8_t* const bytes = d_bytes.data();
    const bool is_short = contents.data.size() < capacity();
    std::fill(d_bytes.begin(), d_bytes.end(), 0);
    bytes[0] = 2 | (contents.last ? last_flag : 0) |
               (contents.derived ? derived_flag : 0) |
               (contents.packets ? packets_flag : 0) | (is_short ? short_flag : 0);
    bytes[1] = contents.serial;
    endian::store_little_u32(bytes + 2, contents.stream);
    endian::store_little_u56(bytes + 6, contents.position);
    std::copy_n(contents.data.data(), contents.data.size(), bytes + header_size);
    if (is_short)
        bytes[header_size + contents.data.size()] = end_mark;
    endian::store_little_u32(bytes + d_size - crc_size, crc());
    header_whitening().scramble(bytes, header_size);
    body_whitening(contents).scramble(bytes + header_size, d_size + 1 - header_size);
    d_packer.to_digits(bytes, digits.data());
}

std::optional<frame> frame_format::read(gsl::span<const uint8_t> digits)
{
    Expects(digits.size() >= d_digits);
    d_packer.to_payload(digits.data(), d_bytes.data());
    switch ((d_bytes[0] ^ header_whitening()()) & version_mask) {
    case 1:
        return read_format_1();
    case 2:
        return read_format_2();
    default:
        return std::nullopt;
    }
}

std::optional<frame> frame_format::read_format_2()
{
    uint8_t* const bytes = d_bytes.data();
    header_whitening().scramble(bytes, header_size);
    frame got;
    got.last = (bytes[0] & last_flag) != 0;
    got.derived = (bytes[0] & derived_flag) != 0;
    got.packets = (bytes[0] & packets_flag) != 0;
    got.serial = bytes[1];
    got.stream = endian::load_little_u32(bytes + 2);
    got.position = endian::load_little_u56(bytes + 6);
    uint8_t* const body = bytes + header_size;
    body_whitening(got).scramble(body, d_size - header_size);
    const std::optional<uint32_t> check = matching_crc();
    if (!check)
        return std::nullopt;
    size_t length = capacity();
    if ((bytes[0] & short_flag) != 0) {
        do
            length--;
        while (length > 0 && body[length] == 0);
        if (body[length] != end_mark)
            return std::nullopt;
    }
    got.data = { body, length };
    got.check = *check;
    return got;
}

std::optional<frame> frame_format::read_format_1()
{
    constexpr size_t header = 8;
    const size_t full = d_size - header - crc_size;
    uint8_t* const bytes = d_bytes.data();
    header_whitening().scramble(bytes, header);
    const bool last = (bytes[0] & last_flag) != 0;
    const size_t length = endian::load_little_u24(bytes + 1);
    const uint64_t number = endian::load_little_u32(bytes + 4);
    random_bits(1, 1, number).scramble(bytes + header, d_size - header);
    const std::optional<uint32_t> check = matching_crc();
    if (!check || (bytes[0] & ~last_flag) != 1 || length > full ||
        (length < full && !last))
        return std::nullopt;
    frame got;
    got.derived = true;
    // Its fillers tell nothing: the end of the data may have been lost before them.
    if (length == 0 && number > 0)
        return got;
    got.position = number * full;
    got.data = { bytes + header, length };
    got.last = last;
    got.check = *check;
    return got;
}

} // namespace gr::ldpcl
