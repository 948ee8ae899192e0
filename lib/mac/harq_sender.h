// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/byte_ring.h"
#include "mac/harq.h"

#include <boost/container/small_vector.hpp>

#include <deque>

namespace gr::ldpcl {

struct coset_repeat;

//! A block that awaits its fate.
struct sent_block {
    struct range {
        uint64_t first, end;
    };

    block_place place;
    size_t size = 0, content = 0; //!< of its payload, and of what counts in that
    //! Of the stream: its own bytes, and those of the blocks that its pieces complete.
    boost::container::small_vector<range, 2> brings = {};
    int rounds = 0;                 //!< of repeats by cosets that it rests on
    const mcs_entry* mcs = nullptr; //!< null unless its payload is stored
    uint64_t stored_at = 0;
    range own = {};                           //!< of its bytes
    std::vector<coset_repeat> completes = {}; //!< whose last pieces it has
};

struct coset_repeat {
    sent_block block;
    coset_request request;
    int tries = 0;

    size_t bytes() const { return request.bytes(*block.mcs); }
};

//! Keeps the payloads that were sent, and answers the requests for their cosets.
class harq_sender
{
public:
    //! The \p codec must outlive it. A block may rest on so many \p rounds of repeats.
    harq_sender(coset_codec& codec, int delay, int rounds);

    void store(const mcs_entry& mcs, span<const uint8_t> payload, sent_block& block);
    //! False if a plain repeat would be better, or there is nothing to make planes of.
    bool take(const sent_block& block, block_fate fate);
    //! For one whose planes were lost on the way. False if it has had its tries.
    bool retry(const coset_repeat& one);
    void clear();
    //! In bytes.
    uint64_t backlog() const { return d_backlog - d_offset; }

    //! Appends pieces for the other end, up to a size of \p room.
    void fill(size_t room, std::vector<uint8_t>& options, sent_block& carrier);

    /*!
     * \brief The MCS for a slot of so many \p blocks that each answer one of the relay's
     * requests; null if the oldest fill none.
     *
     * The relay sends what they complete in their place, so those must be of one
     * codebook, which is no faster than the \p present one.
     */
    const mcs_entry*
    mcs_for_relay(const mcs_table& table, const mcs_entry& present, size_t blocks) const;
    void fill_for_relay(std::vector<uint8_t>& options, sent_block& carrier);
    //! The oldest of those requests, which it forgets; empty if there is none.
    std::optional<sent_block> refuse_relay();

private:
    bool is_stored(const sent_block& block) const;
    void push(coset_repeat one);
    void write_planes(const coset_repeat& one, std::vector<uint8_t>& planes);
    coset_repeat pop(std::deque<coset_repeat>& queue);

    coset_codec& d_codec;
    int d_rounds;
    byte_ring d_payloads;
    uint64_t d_stored = 0, d_backlog = 0;
    std::deque<coset_repeat> d_for_end, d_for_relay;
    std::vector<uint8_t> d_payload, d_relays_planes;
    std::vector<uint8_t> d_planes; // of the oldest repeat for the end
    size_t d_offset = 0;           // in those
};

} // namespace gr::ldpcl
