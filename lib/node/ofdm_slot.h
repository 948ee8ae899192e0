// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/slot_receiver.h"
#include "scheme/received_slot.h"

namespace gr::ldpcl {

//! The receiver's slot, as a scheme sees it. It must have settled.
class ofdm_slot final : public received_slot
{
public:
    //! A word that is decoded unrefined is a little more often wrong, though its codes
    //! hold. So it \p may_defer only where a wrong block is sent again.
    explicit ofdm_slot(slot_receiver& receiver, bool may_defer = false)
        : d_receiver(receiver), d_may_defer(may_defer)
    {
    }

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

    bool defer_refining(sender who) override
    {
        return d_may_defer && who != from_both_ends && d_receiver.defer_cancelling(who);
    }

    bool is_studied() const override { return d_receiver.is_studied(); }

    std::optional<refining_gain> prospect(sender who) const override
    {
        if (is_studied() || d_receiver.heard(who) == nullptr ||
            !d_receiver.holds_distortion())
            return std::nullopt;
        return refining_gain{ d_receiver.sinr_db(who, d_receiver.noise(who)),
                              d_receiver.sinr_db(who) };
    }

private:
    slot_receiver& d_receiver;
    bool d_may_defer;
};

} // namespace gr::ldpcl
