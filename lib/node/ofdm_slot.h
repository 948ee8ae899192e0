// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/slot_receiver.h"
#include "scheme/received_slot.h"

namespace gr::ldpcl {

//! The receiver's slot, as a scheme sees it. It must have settled.
class ofdm_slot final : public received_slot
{
public:
    explicit ofdm_slot(slot_receiver& receiver) : d_receiver(receiver) {}

    bool holds(sender who, size_t block) const override
    {
        const control* const what = d_receiver.heard(who);
        return what != nullptr && what->has(block) && !d_receiver.knows(who, block);
    }

    received_word observe(sender who, size_t block, span<float> scratch) override
    {
        return { scratch.data(), 1, d_receiver.equalise(who, block, scratch) };
    }

    bool cancel(sender who, size_t block, span<const float> word) override
    {
        d_receiver.know(who, block, word);
        return true;
    }

    // Of a relay none of whose words is known, the guesses would be too poor.
    bool refine(sender who) override
    {
        const bool unknown =
            who == from_relay && !d_receiver.knows_any(who) && !d_receiver.knows_all(who);
        return who != from_both_ends && !unknown && d_receiver.cancel(who);
    }

private:
    slot_receiver& d_receiver;
};

} // namespace gr::ldpcl
