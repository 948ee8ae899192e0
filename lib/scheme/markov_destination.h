// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scheme/split_codec.h"
#include <boost/circular_buffer.hpp>

namespace gr::ldpcl {

//! What a node is told of one block of a slot, by control fields or by its plan.
struct block_label {
    bool sent = false;    //!< the other end has a word in it
    bool relayed = false; //!< the relay's word stands for the other end's of D slots ago
    const int32_t* own = nullptr; //!< the point of this end's that went into that too
};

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
 * Blocks leave in the order sent. Each thread needs its own.
 */
class markov_destination
{
public:
    struct settings {
        size_t n, blocks; //!< samples in a block, and blocks in a slot
        int delay;        //!< D, in slots
        //! Slots for which a block may wait. All those must stay as take() left them.
        //! With none, a slot is used only in take(), and a block waits D slots.
        std::optional<int> patience = std::nullopt;
        bool combines_copies = false;    //!< of a whole word, by their SNRs
        bool guesses = false;            //!< the point of a block that is lost
        bool guesses_with_relay = false; //!< by the relay's word, where that tells more
        //! A lattice's upper bits can be wrong though its codes converge. So a block that
        //! was decoded directly is decoded again, if the relay's word has more margin.
        bool prefers_margin = false;
    };

    explicit markov_destination(const settings& given);

    //! Call next() until it has nothing, before taking another.
    void take(const slot_label& label, received_slot& slot);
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
    bool empty() const { return d_waiting.empty() && d_released.empty(); }

private:
    enum attempt : uint8_t { directly, by_copies, resolving, completing, attempt_kinds };

    struct held_block {
        block_label label; // its relayed and own are those of the later slot
        std::optional<received_word> word; // the end's, as last observed
        bool word_is_stale = true, relay_is_stale = true;
        bool decoded = false, direct = false, resolved = false, cancelled = false;
        bool resolution_is_guessed = false, guessed = false;
        std::array<float, attempt_kinds> tried{}; // the best SNR of each
    };

    struct held_slot {
        uint16_t number = 0;
        sender end = from_source;
        std::shared_ptr<split_codec> codec;
        received_slot* signal = nullptr;                // null once it is gone
        held_slot *earlier = nullptr, *later = nullptr; // by D
        std::vector<held_block> blocks;
        std::vector<int32_t> points, relayed;
        std::vector<float> words; // which outlast the signal
        bool is_refined = false;  // of the relay's distortion
    };

    //! Blocks that follow each other.
    struct run {
        size_t first, count;
    };

    // Holding slots, in markov_destination.cc.
    void open(held_slot& slot,
              uint16_t number,
              const std::shared_ptr<split_codec>& codec,
              size_t blocks) const;
    held_slot& allocate();
    held_slot* find(uint16_t number) const;
    held_slot& resolved_by(const slot_label& label);
    void release_oldest();
    void release_older(uint16_t number, int age);

    // Decoding them, in successive_cancellation.cc.
    template <typename Wanted, typename Step>
    static bool each_run(held_slot& slot, Wanted wanted, Step step);
    span<int32_t> part(std::vector<int32_t>& points, run some) const;
    const std::optional<received_word>& observe(held_slot& slot, size_t block) const;
    bool holds_relay(const held_slot& slot, size_t block) const;
    received_word combined(held_slot& slot, size_t block);
    static bool tries(word_decoder& decoder,
                      float& best_snr,
                      received_word word,
                      span<int32_t> points,
                      const int32_t* resolution = nullptr);
    void mark_decoded(held_slot& slot, run some, bool direct);
    bool decode_directly(held_slot& slot);
    bool combine_copies(held_slot& slot);
    bool resolve(held_slot& slot);
    bool cancel_relay(held_slot& slot);
    bool complete(held_slot& slot);
    void guess(held_slot& slot, size_t index);
    bool improve(held_slot& slot);
    void settle(held_slot* slot);

    settings d_settings;
    std::vector<held_slot> d_store;
    held_slot d_stray; // for a relay's words that resolve no slot
    std::vector<held_slot*> d_free, d_to_try;
    boost::circular_buffer<held_slot*> d_waiting, d_released;
    size_t d_next_block = 0; // of the first that is released
    std::vector<float> d_word;
    std::vector<int32_t> d_points, d_resolutions;
};

} // namespace gr::ldpcl
