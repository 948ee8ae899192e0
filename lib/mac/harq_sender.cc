// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/harq_sender.h"

#include "mac/block_options.h"

namespace gr::ldpcl {
namespace {

void entrust(coset_repeat one, sent_block& carrier)
{
    carrier.brings.insert(
        carrier.brings.end(), one.block.brings.begin(), one.block.brings.end());
    carrier.rounds = std::max(carrier.rounds, one.block.rounds + 1);
    one.tries++;
    carrier.completes.push_back(std::move(one));
}

//! The slowest whole word that holds a piece of so many bytes, and names its stream.
const mcs_entry* slowest_for(const mcs_table& table, size_t bytes)
{
    constexpr size_t header = 1 + 4 + 2 + coset_piece::header_size + 3 + 2 + 4;
    const auto found =
        std::find_if(table.begin(), table.end(), [&](const mcs_entry& one) {
            return static_cast<size_t>(one.bytes()) >= header + bytes;
        });
    return found == table.end() ? nullptr : &*found;
}

} // namespace

harq_sender::harq_sender(coset_codec& codec, int delay, int rounds)
    : d_codec(codec), d_rounds(rounds), d_payloads(byte_ring::size_for(delay))
{
}

void harq_sender::store(const mcs_entry& mcs,
                        span<const uint8_t> payload,
                        sent_block& block)
{
    block.mcs = &mcs;
    block.stored_at = d_stored;
    d_payloads.write(d_stored, payload);
    d_stored += payload.size();
}

// Half the ring is left for the time that a request waits. Should that not do, the planes
// are wrong, a CRC fails, and the bytes are sent plainly.
bool harq_sender::is_stored(const sent_block& block) const
{
    return block.mcs != nullptr && d_stored - block.stored_at <= d_payloads.size / 2;
}

void harq_sender::push(coset_repeat one)
{
    d_backlog += one.bytes();
    (one.request.is_the_relays(*one.block.mcs) ? d_for_relay : d_for_end)
        .push_back(std::move(one));
}

bool harq_sender::take(const sent_block& block, block_fate fate)
{
    const std::optional<coset_request> request = coset_request::of(fate);
    if (!request || !is_stored(block) || block.rounds >= d_rounds ||
        !is_worth_cosets(static_cast<double>(request->bytes(*block.mcs)), block.content))
        return false;
    push({ block, *request });
    return true;
}

// The receiver still has the samples, unless they failed. A try counts as a round.
bool harq_sender::retry(const coset_repeat& one)
{
    if (one.block.rounds + one.tries >= d_rounds - 1 || !is_stored(one.block) ||
        one.request.is_the_relays(*one.block.mcs))
        return false;
    push(one);
    return true;
}

void harq_sender::clear()
{
    d_for_end.clear();
    d_for_relay.clear();
    d_backlog = d_offset = 0;
}

coset_repeat harq_sender::pop(std::deque<coset_repeat>& queue)
{
    coset_repeat oldest = std::move(queue.front());
    queue.pop_front();
    d_backlog -= oldest.bytes();
    return oldest;
}

void harq_sender::write_planes(const coset_repeat& one, std::vector<uint8_t>& planes)
{
    d_payload.resize(one.block.size);
    d_payloads.read(one.block.stored_at, d_payload);
    planes.resize(one.bytes());
    d_codec.write_planes(*one.block.mcs, d_payload, one.request, planes);
}

// The receiver tells whether a block was completed by the fate of its last piece's
// carrier.
void harq_sender::fill(size_t room, std::vector<uint8_t>& options, sent_block& carrier)
{
    constexpr size_t least = 8; // bytes, which are worth a header
    while (!d_for_end.empty() &&
           options.size() + coset_piece::header_size + least <= room) {
        const coset_repeat& oldest = d_for_end.front();
        // A repeat in two blocks needs both to arrive, and in order.
        if (d_offset == 0 && !options.empty() &&
            options.size() + coset_piece::header_size + oldest.bytes() > room)
            return;
        if (d_offset == 0)
            write_planes(oldest, d_planes);
        const size_t size = std::min(d_planes.size() - d_offset,
                                     room - options.size() - coset_piece::header_size);
        append(coset_piece{ oldest.block.place,
                            oldest.request,
                            false,
                            static_cast<uint16_t>(d_offset),
                            span(d_planes).subspan(d_offset, size) },
               options);
        carrier.rounds = std::max(carrier.rounds, oldest.block.rounds + 1);
        if ((d_offset += size) < d_planes.size())
            return;
        d_offset = 0;
        entrust(pop(d_for_end), carrier);
    }
}

const mcs_entry* harq_sender::mcs_for_relay(const mcs_table& table,
                                            const mcs_entry& present,
                                            size_t blocks) const
{
    if (d_for_relay.size() < blocks)
        return nullptr;
    const mcs_entry* const lost = d_for_relay.front().block.mcs;
    size_t most = 0;
    for (size_t i = 0; i < blocks; i++) {
        if (d_for_relay[i].block.mcs != lost)
            return nullptr;
        most = std::max(most, d_for_relay[i].bytes());
    }
    const mcs_entry* const carrier = slowest_for(table, most);
    return carrier != nullptr && carrier->bytes() < lost->bytes() &&
                   lost->whole_db <= present.resolution_db
               ? carrier
               : nullptr;
}

void harq_sender::fill_for_relay(std::vector<uint8_t>& options, sent_block& carrier)
{
    if (d_for_relay.empty())
        return;
    coset_repeat oldest = pop(d_for_relay);
    write_planes(oldest, d_relays_planes);
    append(coset_piece{ oldest.block.place, oldest.request, true, 0, d_relays_planes },
           options);
    entrust(std::move(oldest), carrier);
}

std::optional<sent_block> harq_sender::refuse_relay()
{
    return d_for_relay.empty() ? std::nullopt : std::optional(pop(d_for_relay).block);
}

} // namespace gr::ldpcl
