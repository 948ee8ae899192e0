// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/advice.h"
#include "node/slot_decoder.h"
#include "phy/slot_reader.h"

namespace gr::ldpcl {

//! The destination, from the samples that it hears to the source's points.
class destination_modem
{
public:
    explicit destination_modem(const radio_plan& plan);

    sample_window& samples() { return d_reader.samples(); }
    const slot_reader& reader() const { return d_reader; }
    void jump(int64_t index) { d_reader.jump(index); }

    //! The next decoded block; empty once the samples are used up.
    std::optional<received_block> step();

    //! No more samples will come, so step() stops waiting for the relay's words.
    //! Returns whether any block is waiting.
    bool drain()
    {
        d_draining = true;
        return !d_blocks.empty();
    }

    //! Also names a preset other than the plan's, though its blocks are decoded.
    const std::string& mismatch() const;
    radio_status status(double sample_rate) const;

private:
    void note_slot();

    slot_reader d_reader;
    slot_decoder d_blocks;
    std::optional<uint16_t> d_number; // of a slot that is loaded, and not yet taken
    bool d_draining = false, d_ended = false;
    bool d_source_ended = false; // as its last control field said
    std::shared_ptr<split_codec> d_words;
    std::string d_foreign;
    uint32_t d_report = 0; // the relay's latest
    std::array<running_mean, 2> d_presence{ running_mean(32), running_mean(32) };
};

} // namespace gr::ldpcl
