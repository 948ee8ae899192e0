// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/relay_harq.h"

#include "mac/block_format.h"
#include "mac/block_options.h"

namespace gr::ldpcl {

relay_harq::relay_harq(const mac_plan& plan, size_t lanes)
    : d_n(plan.lowest().words->book()->n()),
      d_buffer(plan),
      d_codec(plan),
      d_lanes(lanes, { std::vector<float>(plan.slot_blocks * d_n), {} }),
      d_point(d_n)
{
}

void relay_harq::observe(size_t lane, slot_receiver& slot, sender who, uint8_t failed)
{
    lane_state& own = d_lanes[lane];
    own.variances = {};
    for (size_t block = 0; block < own.words.size() / d_n; block++)
        if ((failed >> block & 1) != 0)
            own.variances[block] =
                slot.equalise(who, block, span(own.words).subspan(block * d_n, d_n));
}

int relay_harq::keep(size_t lane, uint16_t number, const split::sptr& words)
{
    const lane_state& own = d_lanes[lane];
    int planes = 0;
    for (size_t block = 0; block < own.variances.size(); block++)
        if (const std::optional<float> variance = own.variances[block])
            if (const auto request =
                    d_buffer.keep({ number, static_cast<int>(block) },
                                  words,
                                  received_word{ &own.words[block * d_n], 1, *variance }))
                planes = std::max(planes, request->planes);
    return planes;
}

// The block is sealed anew for its new place, so the other end takes it like any other.
const mcs_entry*
relay_harq::complete(block_place place, span<uint8_t> payload, span<float> word)
{
    std::optional<link_block> carrier = link_block::read(place, std::nullopt, payload);
    const auto option = carrier ? block_option::next(carrier->options) : std::nullopt;
    if (!carrier || !option || !option->piece)
        return nullptr;
    const coset_codec::outcome result = d_buffer.take(*option->piece);
    std::optional<link_block> block =
        link_block::read(option->piece->place, carrier->stream, result.payload);
    if (result.mcs == nullptr || !block)
        return nullptr;
    block->ack.reset(); // it is out of date
    const codebook& book = *result.mcs->words->book();
    block->write(place, d_codec.blank(book));
    d_codec.encode(book, d_point, word);
    return result.mcs;
}

void relay_harq::complete(uint16_t number,
                          const codebook& book,
                          span<const int32_t> points,
                          control& what,
                          transmitter& sender)
{
    const uint8_t decoded = std::exchange(what.blocks, 0);
    const mcs_entry* first = nullptr;
    for (int index = 0; index < block_place::most_in_slot; index++) {
        if ((decoded >> index & 1) == 0)
            continue;
        const mcs_entry* const mcs =
            complete({ number, index },
                     d_codec.payload_of(book, points.subspan(index * d_n)),
                     sender.word(index));
        if (mcs == nullptr || (first != nullptr && mcs != first))
            continue;
        first = mcs;
        what.words = d_codec.id_of(*mcs);
        what.blocks |= 1 << index;
    }
}

} // namespace gr::ldpcl
