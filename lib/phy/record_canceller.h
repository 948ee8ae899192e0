// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "phy/slot_listener.h"

namespace gr::ldpcl {

/*!
 * \brief Takes one sender's words out of recorded slots, with their distortion, and
 * estimates the channels again.
 *
 * It learns for itself, from slots in which those words are known. So it needs nothing of
 * the receiver that recorded them, which may have gone far ahead.
 */
class record_canceller
{
public:
    record_canceller(const slot_layout& layout, sender who);

    //! \p words has each block's samples in turn, of which \p blocks are known.
    void cancel(const const_slot_record& heard,
                span<const float> words,
                uint8_t blocks,
                const slot_record& rest);

private:
    bool is_worth_studying();

    sender d_sender;
    random_bits d_draws{ 11 }; // so that it keeps step with nothing
    slot_listener d_listener;
};

} // namespace gr::ldpcl
