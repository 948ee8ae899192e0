// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scheme/successive_cancellation.h"
#include <boost/circular_buffer.hpp>

namespace gr::ldpcl {

struct slot_label {
    uint16_t number = 0;
    sender end = from_source;                         //!< the other end
    std::shared_ptr<split_codec> codec, relays_codec; //!< null for one that is not heard
    span<const block_label> blocks;
    bool in_step = true; //!< the relay's slot has the same number
};

struct received_block {
    const split_codec* codec;
    uint16_t slot;
    size_t index;
    bool decoded, direct;               //!< the latter: without the relay's help
    span<const int32_t> point, relayed; //!< the latter means nothing unless it helped
    bool guessed = false;               //!< its point, though it was not decoded
    bool is_taken = false;              //!< already; see markov_destination::offer()
    bool resolved = false;              //!< so the relayed point is the relay's
    std::optional<received_word> look = std::nullopt; //!< the best that was heard of it
};

/*!
 * \brief The destination of the block-Markov scheme, or a two-way terminal. It cancels
 * interference successively, in whichever order the levels allow.
 *
 * - A strong relay: its word is decoded and cancelled. The block that it resolves has
 *   waited D slots, and its vestigial word is decoded. A batched codec knows only this
 *   order, the paper's.
 * - A strong source: its block is decoded directly and cancelled, which may uncover the
 *   relay's word.
 * - In between: a block that was decoded fixes the relay's word D slots later, which is
 *   cancelled unheard.
 *
 * Each success is followed up in the slots D before and after, for as long as that helps.
 * Blocks leave in the order sent.
 */
class markov_destination
{
public:
    using settings = destination_settings;

    //! It can work on so many slots at once, its \p lanes, but not with patience.
    explicit markov_destination(const settings& given, size_t lanes = 1);

    //! Call next() until it has nothing, before taking another.
    void take(const slot_label& label, received_slot& slot);

    /*!
     * \brief take() in three steps, of which only the second reads the samples, and may
     * run on another thread.
     *
     * Slots begin and end in order. While others are open, a slot must follow the last by
     * less than D, and nothing may release the slot D before it.
     */
    void begin(size_t lane, const slot_label& label, received_slot& slot);
    void decode(const work_place& place);
    void end(size_t lane);

    //! Offers the blocks of a waiting slot that are decoded, ahead of their order. \p
    //! takes returns whether one was of use.
    template <typename Takes>
    void offer(uint16_t number, Takes takes)
    {
        held_slot* const slot = find(number);
        for (size_t index = 0; slot != nullptr && index < slot->blocks.size(); index++)
            if (held_block& block = slot->blocks[index]; block.decoded && !block.is_taken)
                block.is_taken = takes(result_of(*slot, index));
    }

    //! For a slot that lasts, and in which there is less interference than it seemed.
    void revisit(uint16_t number);
    //! Releases the blocks that the relay's slots from \p number on cannot resolve.
    void release_before(uint16_t number);
    void release_all();
    //! Forgets all blocks.
    void clear();

    //! The next that was released, decoded or not. It is valid until the next take(), and
    //! a slot's points follow each other.
    std::optional<received_block> next();
    bool empty() const { return d_waiting.empty() && d_released.empty() && d_open == 0; }

private:
    struct lane_state {
        explicit lane_state(const settings& given) : canceller(given) {}

        successive_canceller canceller;
        held_slot stray; // for a relay's words that resolve no slot
        held_slot *now = nullptr, *due = nullptr;
        bool due_is_new = false;
    };

    void open(held_slot& slot,
              uint16_t number,
              const std::shared_ptr<split_codec>& codec,
              size_t blocks) const;
    received_block result_of(const held_slot& slot, size_t index) const;
    held_slot& allocate();
    held_slot* find(uint16_t number) const;
    held_slot& resolved_by(const slot_label& label, lane_state& own);
    int patience() const { return d_settings.patience.value_or(d_settings.delay); }
    void release_oldest();
    void release_older(uint16_t number, int age);

    settings d_settings;
    std::vector<lane_state> d_lanes;
    successive_canceller d_guesser;
    size_t d_open = 0; // slots, which have begun and not ended
    std::vector<held_slot> d_store;
    std::vector<held_slot*> d_free;
    boost::circular_buffer<held_slot*> d_waiting, d_released;
    size_t d_next_block = 0; // of the first that is released
};

} // namespace gr::ldpcl
