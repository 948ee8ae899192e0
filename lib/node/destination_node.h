// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/radio_node.h"
#include "node/slot_decoder.h"
#include "phy/noise_causes.h"

namespace gr::ldpcl {

//! The destination of a fixed plan, from the samples that it hears to the source's
//! points.
class destination_node final : public radio_node
{
public:
    explicit destination_node(const radio_plan& plan);

    //! Steps until it has decoded one; empty once the samples are used up.
    std::optional<received_block> next_block();

    //! Also names a preset other than the plan's, though its blocks are decoded.
    const std::string& mismatch() const override;

private:
    void hear(uint16_t number) override;
    void flush() override { d_blocks.waiting().release_all(); }
    bool holds_blocks() const override { return !d_blocks.empty(); }
    void describe(double sample_rate, radio_status& status) const override;
    void note_fields(const slot_listener& listener);

    slot_decoder d_blocks;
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
