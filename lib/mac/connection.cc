// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/connection.h"

#include "mac/arq_receiver.h"
#include "mac/arq_sender.h"
#include "mac/block_options.h"

#include <utility>

namespace gr::ldpcl {
namespace {

uint32_t node_of(uint32_t stream) { return stream >> 8; }

// A block with planes may need planes in turn. Each round holds the stream up for a round
// trip.
constexpr int most_rounds = 4, most_rounds_for_packets = 2;

} // namespace

connection::connection(uint32_t node, traffic kind, int delay, int blocks)
    : d_kind(kind),
      d_delay(delay),
      d_blocks(blocks),
      d_out(std::make_unique<arq_sender>(d_delay)),
      d_in(std::make_unique<arq_receiver>(d_delay))
{
    rename(node);
}

connection::~connection() = default;

void connection::rename(uint32_t node)
{
    d_stream = static_cast<uint32_t>(d_kind) << 30 | node << 10 >> 2;
}

void connection::use_cosets(coset_codec& codec)
{
    d_codec = &codec;
    d_out->use_cosets(codec,
                      d_kind == traffic::packets ? most_rounds_for_packets : most_rounds);
}

void connection::start_new_stream()
{
    d_confirmed = confirmed();
    d_resent = resent_blocks();
    d_coset_repeats = coset_repeats();
    d_out = std::make_unique<arq_sender>(d_delay);
    d_writer = {};
    d_unheard_streams++;
    d_stream = node_of(d_stream) << 8 | ((d_stream + 1) & 255);
    if (d_codec != nullptr)
        use_cosets(*d_codec);
}

uint64_t connection::coset_repeats() const
{
    return d_coset_repeats + d_out->coset_repeats();
}
uint64_t connection::backlog() const { return d_out->backlog(); }
uint64_t connection::confirmed() const { return d_confirmed + d_out->delivered(); }
uint64_t connection::acknowledged() const { return d_confirmed + d_out->acknowledged(); }
uint64_t connection::delivered() const { return d_delivered + d_in->delivered(); }
uint64_t connection::resent_blocks() const { return d_resent + d_out->resent_blocks(); }
bool connection::all_confirmed() const { return d_out->is_finished(); }
bool connection::all_delivered() const { return d_in->is_finished(); }
void connection::close() { d_out->close(); }
bool connection::confirm_all() { return d_out->confirm_all(); }
void connection::settle(uint16_t horizon) { d_in->settle(horizon); }

size_t connection::write(span<const uint8_t> data)
{
    const size_t count = std::min(data.size(), d_out->room());
    if (count > 0)
        d_out->write(data.first(count));
    return count;
}

size_t connection::read(span<uint8_t> data)
{
    const size_t count = std::min(data.size(), d_in->available());
    d_in->peek(d_in->delivered(), data.first(count));
    d_in->skip(count);
    return count;
}

bool connection::has_room_for_any_packet() const
{
    return d_out->room() >= framed_size(longest_packet);
}

bool connection::send_packet(span<const uint8_t> packet, const packet_handling& how)
{
    return d_writer.write(packet, how, *d_out);
}

size_t connection::drop_stale(double time)
{
    // The other end takes a stream for an old one once its count is 128 ahead.
    constexpr int most_unheard = 100;
    const size_t count =
        d_unheard_streams < most_unheard ? d_writer.stale_count(time, *d_out) : 0;
    if (count > 0)
        start_new_stream();
    return count;
}

std::optional<span<const uint8_t>> connection::next_packet()
{
    return d_reader.next(*d_in);
}

// A slot's blocks tell of older and older slots, and then begin again.
void connection::acknowledge_in(link_block& block, uint16_t slot, size_t size)
{
    constexpr size_t least_data = 8; // bytes
    if (std::exchange(d_told_in, slot) != slot)
        d_told = 0;
    acknowledgement& ack = block.ack.emplace();
    const size_t room = block.room(size) - least_data;
    ack = d_in->acknowledge(*d_peer, d_told % acknowledgement::most_slots, d_blocks);
    ack.shorten_to(room);
    d_told += ack.slots;
}

bool connection::owes_feedback() const
{
    constexpr int least = 32; // slots: two periods, so that one feedback may be lost
    return d_peer && d_told < least;
}

connection::contents connection::make_block(block_place place,
                                            contents allowed,
                                            span<uint8_t> payload,
                                            const mcs_entry* mcs)
{
    link_block block;
    block.stream = d_stream;
    block.names_stream = allowed.feedback;
    if (allowed.feedback && d_peer)
        acknowledge_in(block, place.slot, payload.size());
    d_scratch.resize(payload.size());
    const bool data =
        allowed.data && !d_broken && d_out->fill(place, payload.size(), d_scratch, block);
    if (data || allowed.feedback)
        block.write(place, payload);
    if (data && mcs != nullptr)
        d_out->store(*mcs, payload);
    return { allowed.feedback, data };
}

const mcs_entry* connection::mcs_for_relay(const mcs_table& table,
                                           const mcs_entry* present)
{
    return d_out->mcs_for_relay(table, d_broken ? nullptr : present, d_blocks);
}

// It names its stream, which the relay needs for the CRC of the block that it completes.
bool connection::make_block_for_relay(block_place place, span<uint8_t> payload)
{
    link_block block;
    block.stream = d_stream;
    block.names_stream = true;
    if (!d_out->fill_for_relay(place, block))
        return false;
    block.write(place, payload);
    return true;
}

//! Whether to believe a block of this stream.
bool connection::meet(uint32_t stream)
{
    if (stream == d_peer)
        return true;
    if (d_broken || node_of(stream) == node_of(d_stream) ||
        std::count(d_former_peers.begin(), d_former_peers.end(), stream) > 0)
        return false;
    if (d_peer && node_of(stream) == node_of(*d_peer) &&
        static_cast<int8_t>(stream - *d_peer) < 0) // an earlier one, come late
        return false;
    if (d_peer && d_kind != traffic::packets) {
        d_broken = d_kind == traffic::both_ways ? !all_confirmed() || !all_delivered()
                                                : !all_confirmed() && !all_delivered();
        return false;
    }
    if (d_peer) {
        constexpr size_t remembered = 16; // restarts, whose blocks are long gone by then
        if (d_former_peers.size() == remembered)
            d_former_peers.erase(d_former_peers.begin());
        d_former_peers.push_back(*d_peer);
        d_delivered = delivered();
        d_in = std::make_unique<arq_receiver>(d_delay);
        d_reader = {};
    }
    if (d_peer && node_of(stream) != node_of(*d_peer))
        start_new_stream();
    d_peer = stream;
    d_overheard = false;
    return true;
}

void connection::ask_for(block_place place, coset_request request)
{
    if (d_in->fate_of(place) == block_fate::lost)
        d_in->note(place, request.fate());
}

//! False if it was the last of a block that has not come after all.
bool connection::take_piece(const coset_piece& piece, int rounds)
{
    if (d_codec == nullptr || rounds == most_rounds)
        return false;
    const coset_codec::outcome result = d_codec->take(piece);
    if (result.mcs == nullptr)
        return result.awaits_more;
    // Its pieces will use the codec again. Its acknowledgement is out of date.
    std::vector<uint8_t> payload(result.payload.begin(), result.payload.end());
    const std::optional<link_block> block =
        link_block::read(piece.place, d_peer, payload);
    return block && block->stream == d_peer && take_contents(*block, rounds + 1);
}

//! Returns whether all that the block was to bring is here now.
bool connection::take_contents(const link_block& block, int rounds)
{
    bool all = (block.data.empty() && !block.last) || d_in->take(block);
    span<const uint8_t> options = block.options;
    while (const std::optional<block_option> option = block_option::next(options))
        if (option->piece)
            all &= !option->piece->for_relay && take_piece(*option->piece, rounds);
        else if (option->mark && d_kind == traffic::packets)
            d_reader.take(*option->mark, *d_in);
    return all;
}

connection::news
connection::take_block(block_place place, span<uint8_t> payload, size_t sent_size)
{
    const std::optional<link_block> block = link_block::read(place, d_peer, payload);
    if (block && block->stream >> 30 != d_stream >> 30)
        return { false, false, 0, 0, 0, static_cast<traffic>(block->stream >> 30) };
    if (!block || !meet(block->stream))
        return {};
    // As positions wrap, the middle of such a stream could pass for its start.
    d_overheard |= block->ack && node_of(block->ack->stream) != node_of(d_stream);
    const bool brings = !block->data.empty() || block->last || !block->options.empty();
    if (!d_overheard && brings && take_contents(*block, 0))
        d_in->note(place, block_fate::arrived);
    if (!block->ack || block->ack->stream != d_stream)
        return { true };
    d_unheard_streams = 0;
    const arq_sender::tally tally = d_out->acknowledge(*block->ack, sent_size);
    const bool idle = !d_out->has_unconfirmed() && backlog() == 0;
    return { true, tally.progress || idle, tally.blocks, tally.lost, tally.wiped };
}

} // namespace gr::ldpcl
