// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"
#include "mac/block_format.h"
#include "mac/harq.h"
#include "mac/packet_stream.h"

#include <memory>
#include <vector>

namespace gr::ldpcl {

//! Its number is the top two bits of a stream's identity.
enum class traffic : uint8_t { one_way, both_ways, packets };

/*!
 * \brief One end's two streams: of bytes, or of packets that each follow their length.
 *
 * A stream's identity is its node's, and a count. When the other end shows a new node, it
 * has started again and holds nothing: packets then go on in a new stream, and a stream
 * of bytes is broken.
 */
class connection
{
public:
    static constexpr size_t longest_packet = 65535;

    //! \p node: its lowest 22 bits differ from run to run. \p delay is the link's D, and
    //! a slot has so many \p blocks.
    connection(uint32_t node,
               traffic kind,
               int delay = 16,
               int blocks = block_place::most_in_slot);
    ~connection();

    //! Takes another \p node, before the first block is made.
    void rename(uint32_t node);

    //! Makes its ARQ hybrid. The \p codec must outlive it.
    void use_cosets(coset_codec& codec);

    traffic kind() const { return d_kind; }

    //! Returns how many were taken.
    size_t write(span<const uint8_t> data);
    void close();
    //! Takes the other end's word that it has all. False unless all has been sent.
    bool confirm_all();
    size_t read(span<uint8_t> data);

    bool has_room_for_any_packet() const;
    //! False if there is no room.
    bool send_packet(span<const uint8_t> packet, const packet_handling& how = {});
    //! Gives up the packets that are not delivered, if all are IP and one was sent before
    //! that \p time. Returns how many they were.
    size_t drop_stale(double time);
    //! Valid until the next call.
    std::optional<span<const uint8_t>> next_packet();

    struct contents {
        bool feedback, data;
    };

    //! Writes what is \p allowed. Returns what there was; if nothing, nothing is written.
    //! Without its \p mcs, it can only be repeated plainly.
    contents make_block(block_place place,
                        contents allowed,
                        span<uint8_t> payload,
                        const mcs_entry* mcs = nullptr);
    //! The MCS of the next slot, if that is to answer the relay's requests for cosets. \p
    //! present is null while nothing is relayed.
    const mcs_entry* mcs_for_relay(const mcs_table& table, const mcs_entry* present);
    //! For each block of such a slot. Returns whether there was one.
    bool make_block_for_relay(block_place place, span<uint8_t> payload);

    //! Whether the latest slot's feedback has told of so few slots that more should
    //! follow.
    bool owes_feedback() const;

    struct news {
        bool heard = false;       //!< the block was the other end's
        bool progress = false;    //!< it confirmed more, or all that was written
        int blocks = 0, lost = 0; //!< that it settled, of those of the size given
        int wiped = 0;            //!< of those lost, in slots of which nothing arrived
        std::optional<traffic> foreign = std::nullopt; //!< the other end's, if it differs
    };
    news take_block(block_place place, span<uint8_t> payload, size_t sent_size);

    //! For a block that has not arrived, and of which nothing has been asked.
    void ask_for(block_place place, coset_request request);

    //! No more will come from this slot or before.
    void settle(uint16_t horizon);

    uint64_t backlog() const;
    uint64_t confirmed() const;
    uint64_t acknowledged() const; //!< in any order
    uint64_t delivered() const;
    uint64_t resent_blocks() const;
    uint64_t coset_repeats() const;
    bool all_confirmed() const;
    bool all_delivered() const;
    bool is_broken() const { return d_broken; }

private:
    bool meet(uint32_t stream);
    void start_new_stream();
    bool take_contents(const link_block& block, int rounds);
    bool take_piece(const coset_piece& piece, int rounds);
    void acknowledge_in(link_block& block, uint16_t slot, size_t size);

    traffic d_kind;
    int d_delay, d_blocks;
    uint16_t d_told_in = 0; // the slot of the latest feedback
    int d_told = 0;         // of so many slots
    bool d_broken = false;
    bool d_overheard = false; // the peer's stream is meant for an earlier run of this end
    uint32_t d_stream = 0;
    std::optional<uint32_t> d_peer;
    std::vector<uint32_t> d_former_peers;
    std::unique_ptr<arq_sender> d_out;
    std::unique_ptr<arq_receiver> d_in;
    packet_writer d_writer;
    packet_reader d_reader;
    int d_unheard_streams = 0; // begun since one was last acknowledged
    uint64_t d_confirmed = 0, d_delivered = 0, d_resent = 0,
             d_coset_repeats = 0; // of earlier streams
    coset_codec* d_codec = nullptr;
    std::vector<uint8_t> d_scratch;
};

} // namespace gr::ldpcl
