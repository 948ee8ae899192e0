// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scheme/held_slot.h"

namespace gr::ldpcl {

struct destination_settings {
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
    //! For hybrid ARQ: a lost block comes out with its best samples. Those of a whole
    //! word are the sum of its copies, which is tried once each has failed alone.
    bool keeps_looks = false;
};

//! Decodes the slots that a markov_destination holds, in the orders that it describes.
//! It is only working memory.
class successive_canceller
{
public:
    explicit successive_canceller(const destination_settings& given);

    //! Works on a slot, and on those D before and after for as long as that helps.
    void settle(held_slot* slot, const work_place& place);
    //! The likeliest point of a block that is lost, if anything of it was heard.
    void guess(held_slot& slot, size_t index);

private:
    //! Blocks that follow each other.
    struct run {
        size_t first, count;
    };

    split_codec& codec_of(const held_slot& slot) const { return slot.codec->at(d_place); }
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
    bool is_worth_refining(const held_slot& slot) const;
    bool cancel_relay(held_slot& slot);
    bool complete(held_slot& slot);
    bool improve(held_slot& slot);

    destination_settings d_settings;
    work_place d_place;
    std::vector<held_slot*> d_to_try;
    std::vector<float> d_word;
    std::vector<int32_t> d_points, d_resolutions;
};

} // namespace gr::ldpcl
