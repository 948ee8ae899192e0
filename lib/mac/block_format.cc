// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/block_format.h"

#include "base/crc32.h"
#include "base/random.h"

#include <algorithm>

namespace gr::ldpcl {
namespace {

constexpr uint8_t version = 2, version_mask = 7;
constexpr uint8_t has_options = 8, named = 16, acknowledges = 32, is_short = 64,
                  ends = 128;
constexpr size_t crc_size = 4, ack_size = 4 + 3 + 3 + 2 + 1; // without the fates

void put(span<uint8_t>& rest, uint32_t value, size_t size)
{
    for (size_t i = 0; i < size; i++)
        rest[i] = static_cast<uint8_t>(value >> 8 * i);
    rest = rest.subspan(size);
}

//! Reads fields, and notes whether any ran past the end.
struct field_reader {
    span<const uint8_t> rest;
    bool is_cut = false;

    span<const uint8_t> bytes(size_t size)
    {
        is_cut |= size > rest.size();
        const span<const uint8_t> taken = rest.first(std::min(size, rest.size()));
        rest = rest.subspan(taken.size());
        return taken;
    }

    uint32_t number(size_t size)
    {
        const span<const uint8_t> taken = bytes(size);
        uint32_t value = 0;
        for (size_t i = 0; i < taken.size(); i++)
            value |= uint32_t{ taken[i] } << 8 * i;
        return value;
    }
};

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
    return size - 1 - (names_stream ? 4 : 0) - (ack ? ack_size + ack->size() : 0) -
           (options.empty() ? 0 : 2 + options.size()) - 3 - crc_size;
}

void link_block::write(block_place place, span<uint8_t> payload) const
{
    const bool full = data.size() == room(payload.size());
    std::fill(payload.begin(), payload.end(), 0);
    span<uint8_t> rest = payload.first(payload.size() - crc_size);
    put(rest,
        version | (options.empty() ? 0 : has_options) | (names_stream ? named : 0) |
            (ack ? acknowledges : 0) | (full ? 0 : is_short) | (last ? ends : 0),
        1);
    if (names_stream)
        put(rest, stream, 4);
    if (ack) {
        put(rest, ack->stream, 4);
        put(rest, ack->delivered, 3);
        put(rest, ack->missing, 3);
        put(rest, ack->horizon, 2);
        put(rest, ack->size(), 1);
        ack->write_fates(rest);
        rest = rest.subspan(ack->size());
    }
    if (!options.empty()) {
        put(rest, options.size(), 2);
        std::copy(options.begin(), options.end(), rest.first(options.size()).begin());
        rest = rest.subspan(options.size());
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
    if (payload.size() < least_size)
        return std::nullopt;
    whiten(place, payload);
    field_reader in{ payload.first(payload.size() - crc_size) },
        check{ payload.last(crc_size) };
    const uint32_t flags = in.number(1);
    link_block block;
    block.names_stream = (flags & named) != 0;
    block.last = (flags & ends) != 0;
    if (block.names_stream)
        stream = in.number(4);
    if ((flags & version_mask) != version || !stream ||
        check.number(crc_size) != crc_of(place, *stream, payload))
        return std::nullopt;
    block.stream = *stream;
    if ((flags & acknowledges) != 0) {
        acknowledgement& ack = block.ack.emplace();
        ack.stream = in.number(4);
        ack.delivered = in.number(3);
        ack.missing = in.number(3);
        ack.horizon = in.number(2);
        if (!ack.read_fates(in.bytes(in.number(1))))
            return std::nullopt;
    }
    if ((flags & has_options) != 0)
        block.options = in.bytes(in.number(2));
    block.position = in.number(3);
    block.data = (flags & is_short) != 0 ? in.bytes(in.number(2)) : in.rest;
    return in.is_cut ? std::nullopt : std::optional(block);
}

} // namespace gr::ldpcl
