// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/block_options.h"

#include <boost/endian/conversion.hpp>

namespace gr::ldpcl {
namespace {

constexpr int index_bits = 3, relay_bit = 64;

void append_number(uint32_t value, int size, std::vector<uint8_t>& options)
{
    for (int i = 0; i < size; i++)
        options.push_back(value >> 8 * i & 255);
}

} // namespace

void append(const coset_piece& piece, std::vector<uint8_t>& options)
{
    options.push_back(piece.place.index |
                      static_cast<int>(piece.request.fate()) << index_bits |
                      (piece.for_relay ? relay_bit : 0));
    append_number(piece.place.slot, 2, options);
    append_number(piece.offset, 2, options);
    append_number(piece.bytes.size(), 2, options);
    options.insert(
        options.end(), piece.bytes.data(), piece.bytes.data() + piece.bytes.size());
}

void append(express_mark mark, std::vector<uint8_t>& options)
{
    options.push_back(0);
    append_number(mark.position, 3, options);
    append_number(mark.after, 3, options);
}

std::optional<block_option> block_option::next(span<const uint8_t>& options)
{
    using boost::endian::load_little_u16;
    using boost::endian::load_little_u24;
    const uint8_t* const head = options.data();
    if (options.size() >= express_mark::size && head[0] == 0) {
        options = options.subspan(express_mark::size);
        return block_option{ std::nullopt,
                             express_mark{ load_little_u24(head + 1),
                                           load_little_u24(head + 4) } };
    }
    if (options.size() < coset_piece::header_size)
        return std::nullopt;
    const int index = head[0] & ((1 << index_bits) - 1);
    const auto request = coset_request::of(slot_fates(head[0] >> index_bits)[0]);
    const span<const uint8_t> rest = options.subspan(coset_piece::header_size);
    const size_t size = load_little_u16(head + 5);
    if (!request || index >= block_place::most_in_slot || size > rest.size())
        return std::nullopt;
    options = rest.subspan(size);
    return block_option{ coset_piece{ { load_little_u16(head + 1), index },
                                      *request,
                                      (head[0] & relay_bit) != 0,
                                      load_little_u16(head + 3),
                                      rest.first(size) },
                         std::nullopt };
}

} // namespace gr::ldpcl
