// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/block_ledger.h"
#include "node/radio_node.h"
#include "node/slot_decoder.h"
#include "phy/noise_causes.h"

namespace gr::ldpcl {

//! The destination of a fixed plan, from the samples that it hears to the source's
//! points.
class destination_node final : public radio_node
{
public:
    explicit destination_node(const radio_plan& plan,
                              lost_blocks lost = lost_blocks::drop,
                              int threads = 1);
    ~destination_node() override { stop_workers(); }

    //! Steps until it has one; empty once the samples are used up. Unless lost blocks are
    //! dropped, one that was never heard of comes without a codec.
    std::optional<received_block> next_block();

    //! Also names a preset other than the plan's, though its blocks are decoded.
    const std::string& mismatch() const override;

private:
    void begin(slot_turn& turn) override;
    void decode(const slot_turn& turn) override;
    burst_parts answer(const slot_turn& turn) override;
    void flush() override;
    bool holds_blocks() const override;
    void describe(double sample_rate, radio_status& status) const override;
    void note_fields(const heard_slot& heard);
    std::optional<received_block> next_place(block_ledger& ledger);

    slot_decoder d_blocks;
    std::optional<block_ledger> d_ledger; // unless lost blocks are dropped
    size_t d_unheard = 0;                 // blocks to give before the following
    std::optional<received_block> d_following;
    noise_causes d_noise;
    bool d_ended = false;
    bool d_source_ended = false;               // as its last control field said
    std::shared_ptr<split_codec> d_codec;      // the latest slot's
    std::string d_foreign;                     // how that differs from the plan's
    uint32_t d_report = 0;                     // the relay's latest
    static constexpr int presence_memory = 32; // slots, as for the levels
    std::array<running_mean, 2> d_presence{ running_mean(presence_memory),
                                            running_mean(presence_memory) };
};

} // namespace gr::ldpcl
