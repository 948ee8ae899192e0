// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/slot_listener.h"

#include <boost/circular_buffer.hpp>

namespace gr::ldpcl {

struct decoded_block {
    const word_kit* words;
    span<const int32_t> point; //!< valid until the next call that gives one
    uint16_t slot;
    int index;
};

//! Whose points the relay's words of a slot resolve, with a bit for each block.
struct word_mixture {
    uint8_t other = 0xff, own = 0;
    span<const int32_t> own_points = {}; //!< each block's in turn

    bool has_other(int block) const { return (other >> block & 1) != 0; }
    bool has_own(int block) const { return (own >> block & 1) != 0; }
};

/*!
 * \brief Decodes an end's blocks in whichever order the levels allow, and hands them on
 * in the order sent.
 *
 * - A strong relay: its word is decoded and subtracted. The block that it resolves has
 *   waited D slots, and its vestigial word is decoded.
 * - A strong source: its block is decoded directly and subtracted, which may uncover the
 *   relay's word.
 * - In between: a block that was decoded directly fixes the relay's word D slots later,
 *   which is subtracted unheard. A loss breaks that chain until the source next idles.
 *
 * At a two-way terminal, the relay's word may hold the terminal's own too.
 */
class word_resolver
{
public:
    explicit word_resolver(const radio_plan& plan);

    std::optional<decoded_block> next();

    //! Stops waiting for the oldest slot's resolution; false if there is none. Call it,
    //! and take(), only once next() has nothing.
    bool give_up();
    //! The same, only if that cannot come from slot \p number on.
    bool give_up_before(uint16_t number);

    //! Decodes the listener's slot, which has settled, and in which the end or the relay
    //! was heard.
    void take(slot_listener& listener, sender end, const word_mixture& mixture = {});

    bool empty() const { return d_waiting.empty() && d_leaving == nullptr; }

    //! For a slot that is known to be lost, though none of it was heard.
    void count_loss() { d_losses.add(1); }
    double recent_losses() const { return *d_losses; }
    void describe(radio_status& status) const;

private:
    struct held_block {
        std::vector<float> word; // equalised
        std::vector<int32_t> point;
        float variance = 0;
        bool sent = false, heard = false, decoded = false, direct = false;
    };
    struct held_slot {
        uint16_t number = 0;
        std::shared_ptr<word_kit> words;
        std::vector<held_block> blocks;
    };

    static void open(held_slot& slot, uint16_t number, std::shared_ptr<word_kit> words);
    held_slot* due_slot(const slot_listener& listener, uint16_t number);
    void infer(word_kit& words, int block, const held_block* earlier);
    void uncover_relay(slot_listener& listener, const held_slot* due);
    void decode_directly(slot_listener& listener, const control& what, held_slot& held);
    void hear_end(slot_listener& listener, const control& what);
    void resolve(held_slot& due);

    size_t d_n;
    int d_delay;
    std::vector<held_slot> d_store; // the last is for a slot whose end was not heard
    size_t d_stored = 0;
    boost::circular_buffer<held_slot*> d_waiting;
    const held_slot* d_leaving = nullptr;
    size_t d_next_block = 0;

    word_mixture d_mixture;
    std::vector<held_block> d_relayed; // of the slot being taken; decoded if heard
    std::vector<float> d_word;
    std::vector<int32_t> d_point;
    running_mean d_losses{ 64 };
    uint64_t d_decoded = 0, d_failed = 0, d_direct = 0;
};

} // namespace gr::ldpcl
