// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/block_tally.h"
#include "node/relay_sender.h"
#include "scheme/markov_relay.h"

namespace gr::ldpcl {

//! The scheme's relay on a full-duplex radio. The transmitter must outlive it.
class forwarder
{
public:
    forwarder(const radio_plan& plan, int loop_delay, transmitter& sender);

    //! Decodes the \p blocks that each end has, as sums where both do, and gives the
    //! transmitter the words for them. Returns those that it could.
    uint8_t
    forward(slot_receiver& slot, split_codec& codec, std::array<uint8_t, 2> blocks);

    bool is_probing() const { return d_sender.is_probing(); }

    //! See relay_sender.
    burst_parts send(const std::optional<control>& answer,
                     const slot_timing& timing,
                     const slot_listener& measured,
                     float amplitude)
    {
        return d_sender.send(answer, d_sender.aim(timing, measured, amplitude));
    }

    bool is_losing() const { return d_tally.is_losing(); }
    void describe(const slot_listener& measured, radio_status& status) const;

private:
    size_t d_n;
    transmitter& d_transmitter;
    relay_sender d_sender;
    markov_relay d_relay;
    std::vector<int32_t> d_points;
    block_tally d_tally;
    uint64_t d_sums = 0; // blocks
};

} // namespace gr::ldpcl
