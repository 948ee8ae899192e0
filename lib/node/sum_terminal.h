// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/access_policy.h"
#include "node/channel_feedback.h"
#include "node/slot_decoder.h"
#include "phy/carrier_follower.h"
#include "phy/transmitter.h"

namespace gr::ldpcl {

/*!
 * \brief What an end needs besides, to take part in sums: its own words, until the relay
 * has forwarded them; its precoders; and the relay's timing and phase.
 *
 * Its pilots are never precoded, so all measure its channels as they are. The layout and
 * the codec must outlive it.
 */
class sum_terminal
{
public:
    sum_terminal(const mac_plan& plan,
                 sender self,
                 const slot_layout& layout,
                 payload_codec& codec);

    channel_feedback& feedback() { return d_feedback; }
    carrier_follower& follower() { return d_follower; }
    //! False where its own echo is off time.
    bool can_hear(uint16_t number) const;

    //! Settles the slot, and cancels this end's echo and any report of the channels.
    //! Returns what the relay's other words stand for.
    word_mixture prepare(uint16_t number,
                         slot_receiver& slot,
                         self_interference_canceller& self_interference);

    //! Where the points of a slot that is being built belong. Call it for every slot.
    span<int32_t> begin_slot(uint16_t number);
    //! That slot is being sent.
    void keep(const control& what, bool on_time);

private:
    struct own_words {
        uint16_t number = 0;
        uint8_t blocks = 0;
        bool deafens = false;
        std::vector<int32_t> points;
    };

    own_words& words_of(uint16_t number) { return d_own[number % d_own.size()]; }

    mac_plan d_plan;
    int d_side;
    channel_feedback d_feedback;
    carrier_follower d_follower;
    std::vector<own_words> d_own;
};

} // namespace gr::ldpcl
