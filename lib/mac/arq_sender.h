// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/block_format.h"
#include "mac/harq_sender.h"

#include <boost/icl/interval_set.hpp>

#include <deque>
#include <map>

namespace gr::ldpcl {

/*!
 * \brief Selective-repeat ARQ. It keeps a stream's bytes until they are delivered, and
 * says which to send next.
 *
 * It goes by ranges of bytes, since a block may be sent again at another rate. The end of
 * the stream takes one position, as if it were a byte.
 */
class arq_sender
{
public:
    //! For a link whose D is \p delay.
    explicit arq_sender(int delay);
    //! From now on it answers requests for cosets; see harq_sender.
    void use_cosets(coset_codec& codec, int rounds);

    size_t room() const
    {
        return d_closed ? 0 : d_ring.size - 1 - (d_written - d_delivered);
    }
    void write(span<const uint8_t> data);
    uint64_t written() const { return d_written; }
    //! For the packet that is written next; see express_mark.
    void mark_express(uint32_t after) { d_express.emplace(d_written, after); }
    void close() { d_closed = true; }
    //! False unless it is closed, and has sent everything.
    bool confirm_all();

    //! Bytes that wait to be sent, for the first time or again.
    uint64_t backlog() const;
    bool has_unconfirmed() const { return !d_unconfirmed.empty(); }
    uint64_t delivered() const { return std::min(d_delivered, d_written); }
    uint64_t acknowledged() const
    {
        return std::min(d_sent - boost::icl::length(d_unconfirmed), d_written);
    }
    bool is_finished() const { return d_delivered > d_written; }
    uint64_t resent_blocks() const { return d_resent; }
    uint64_t coset_repeats() const { return d_coset_repeats; }

    //! Gives \p block what fits in a payload of \p size, in \p scratch. Returns whether
    //! there was anything.
    bool fill(block_place place, size_t size, span<uint8_t> scratch, link_block& block);
    //! The payload of the block just filled, as it is sent.
    void store(const mcs_entry& mcs, span<const uint8_t> payload);

    //! See harq_sender::mcs_for_relay(). Requests that fill no slot get plain repeats.
    const mcs_entry*
    mcs_for_relay(const mcs_table& table, const mcs_entry* present, size_t blocks);
    //! For each block of such a slot.
    bool fill_for_relay(block_place place, link_block& block);

    struct tally {
        int blocks = 0, lost = 0; //!< of those with the payload size asked for
        int wiped = 0;            //!< lost, in slots of which nothing arrived
        bool progress = false;
    };
    tally acknowledge(const acknowledgement& ack, size_t size);

private:
    using ranges = boost::icl::interval_set<uint64_t>;

    uint64_t end() const { return d_written + (d_closed ? 1 : 0); }
    sent_block::range next_range() const;
    void give_up(const sent_block& block);
    bool is_awaited(const sent_block& block) const;
    void
    fill_data(size_t size, span<uint8_t> scratch, link_block& block, sent_block& record);
    void add_marks(size_t room);
    void reopen_if_missing(uint64_t position);

    byte_ring d_ring;
    int d_delay;
    int d_longest_flight; // slots; their numbers must not wrap meanwhile
    uint64_t d_written = 0, d_sent = 0, d_delivered = 0, d_resent = 0,
             d_coset_repeats = 0;
    bool d_closed = false;
    int d_denials = 0; // acknowledgements in a row that lacked a confirmed byte
    ranges d_unconfirmed, d_due;
    std::deque<sent_block> d_flight;
    std::optional<harq_sender> d_cosets;
    std::map<uint64_t, uint32_t> d_express; // the marks, by position
    std::vector<uint8_t> d_options;
};

} // namespace gr::ldpcl
