// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scheme/split_codec.h"

namespace gr::ldpcl {

//! What a node is told of one block of a slot, by control fields or by its plan.
struct block_label {
    bool sent = false;    //!< the other end has a word in it
    bool relayed = false; //!< the relay's word stands for the other end's of D slots ago
    const int32_t* own = nullptr; //!< the point of this end's that went into that too
};

//! A block that waits at the destination.
struct held_block {
    enum attempt : uint8_t { directly, by_copies, resolving, completing, attempt_kinds };

    block_label label;                 // its relayed and own are those of the later slot
    std::optional<received_word> word; // the end's, as last observed
    std::optional<received_word> sum;  // of that and the relay's copy, if looks are kept
    bool is_taken = false;             // before its slot is released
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
    std::vector<float> words, sums; // which outlast the signal
    bool is_refined = false;        // of the relay's distortion
};

} // namespace gr::ldpcl
