// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/block_tally.h"
#include "node/codec_table.h"
#include "node/ofdm_slot.h"
#include "scheme/markov_destination.h"

namespace gr::ldpcl {

//! Whose points the relay's words of a slot stand for, with a bit for each block.
struct word_mixture {
    uint8_t other = UINT8_MAX, own = 0;
    span<const int32_t> own_points = {}; //!< each block's in turn
};

//! The scheme's destination on a radio, where control fields say what a slot holds.
class slot_decoder
{
public:
    //! \p end: whose blocks it decodes.
    slot_decoder(const radio_plan& plan,
                 sender end,
                 size_t lanes = 1,
                 bool guesses = false);

    //! For a slot in which the end or the relay was heard; see
    //! markov_destination::begin().
    void begin(size_t lane,
               slot_receiver& slot,
               const codec_table& table,
               const word_mixture& mixture = {});
    //! Once that has settled.
    void decode(const work_place& place) { d_destination.decode(place); }
    void end(size_t lane) { d_destination.end(lane); }
    //! The next that was decoded. Call it until it has nothing, before taking a slot.
    std::optional<received_block> next();
    //! The same, decoded or not.
    std::optional<received_block> next_of_any();

    markov_destination& waiting() { return d_destination; }
    bool empty() const { return d_destination.empty(); }
    block_tally& tally() { return d_tally; }
    bool is_losing() const { return d_tally.is_losing(); }
    void describe(radio_status& status) const;

private:
    size_t d_n;
    sender d_end;
    markov_destination d_destination;
    std::vector<block_label> d_labels;
    std::vector<std::optional<ofdm_slot>> d_signals; // of each lane
    block_tally d_tally;
    uint64_t d_direct = 0;
};

} // namespace gr::ldpcl
