// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/block_format.h"

#include "base/crc32.h"
#include "base/random.h"

#include <algorithm>

namespace gr::ldpcl {
namespace {

constexpr uint8_t version = 1, version_mask = 15;
constexpr uint8_t named = 16, acknowledges = 32, is_short = 64, ends = 128;
constexpr size_t crc_size = 4, ack_size = 4 + 3 + 3 + 2 + sizeof(acknowledgement::blocks);

size_t header_size(bool names_stream, bool with_ack)
{
    return 1 + (names_stream ? 4 : 0) + (with_ack ? ack_size : 0) + 3;
}

void put(span<uint8_t>& rest, uint32_t value, size_t size)
{
    for (size_t i = 0; i < size; i++)
        rest[i] = static_cast<uint8_t>(value >> 8 * i);
    rest = rest.subspan(size);
}

uint32_t get(span<uint8_t>& rest, size_t size)
{
    uint32_t value = 0;
    for (size_t i = 0; i < size; i++)
        value |= uint32_t{ rest[i] } << 8 * i;
    rest = rest.subspan(size);
    return value;
}

// Acknowledgements name a block by its place, so one that is read in another must fail.
uint32_t crc_of(block_place place, uint32_t stream, span<const uint8_t> payload)
{
    std::array<uint8_t, 7> context{};
    span<uint8_t> rest(context);
    put(rest, stream, 4);
    put(rest, place.slot, 2);
    put(rest, place.index, 1);
    return crc32_of(payload.first(payload.size() - crc_size), crc32_of(context));
}

//! So that any data has the nominal power.
void whiten(block_place place, span<uint8_t> payload)
{
    random_bits(6, place.slot, place.index).scramble(payload.data(), payload.size());
}

} // namespace

size_t link_block::room(size_t size) const
{
    return size - header_size(names_stream, ack.has_value()) - crc_size;
}

void link_block::write(block_place place, span<uint8_t> payload) const
{
    const bool full = data.size() == room(payload.size());
    std::fill(payload.begin(), payload.end(), 0);
    span<uint8_t> rest = payload.first(payload.size() - crc_size);
    put(rest,
        version | (names_stream ? named : 0) | (ack ? acknowledges : 0) |
            (full ? 0 : is_short) | (last ? ends : 0),
        1);
    if (names_stream)
        put(rest, stream, 4);
    if (ack) {
        put(rest, ack->stream, 4);
        put(rest, ack->delivered, 3);
        put(rest, ack->missing, 3);
        put(rest, ack->horizon, 2);
        for (const uint8_t byte : ack->blocks)
            put(rest, byte, 1);
    }
    put(rest, position, 3);
    if (!full)
        put(rest, data.size(), 2);
    std::copy(data.begin(), data.end(), rest.first(data.size()).begin());
    rest = payload.last(crc_size);
    put(rest, crc_of(place, stream, payload), crc_size);
    whiten(place, payload);
}

std::optional<link_block>
link_block::read(block_place place, std::optional<uint32_t> stream, span<uint8_t> payload)
{
    if (payload.size() < header_size(true, true) + 2 + crc_size)
        return std::nullopt;
    whiten(place, payload);
    span<uint8_t> rest = payload.first(payload.size() - crc_size),
                  check = payload.last(crc_size);
    const uint32_t flags = get(rest, 1);
    link_block block;
    block.names_stream = (flags & named) != 0;
    block.last = (flags & ends) != 0;
    if (block.names_stream)
        stream = get(rest, 4);
    if ((flags & version_mask) != version || !stream ||
        get(check, crc_size) != crc_of(place, *stream, payload))
        return std::nullopt;
    block.stream = *stream;
    if ((flags & acknowledges) != 0) {
        acknowledgement& ack = block.ack.emplace();
        ack.stream = get(rest, 4);
        ack.delivered = get(rest, 3);
        ack.missing = get(rest, 3);
        ack.horizon = get(rest, 2);
        for (uint8_t& byte : ack.blocks)
            byte = get(rest, 1);
    }
    block.position = get(rest, 3);
    const size_t length = (flags & is_short) != 0 ? get(rest, 2) : rest.size();
    if (length > rest.size())
        return std::nullopt;
    block.data = rest.first(length);
    return block;
}

} // namespace gr::ldpcl
