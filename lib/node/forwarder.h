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
    forwarder(const radio_plan& plan,
              int loop_delay,
              transmitter& sender,
              size_t lanes = 1);

    //! Decodes the \p blocks that each end has, as sums where both do. Any thread may.
    //! See ofdm_slot for \p may_defer.
    void decode(const work_place& place,
                slot_receiver& slot,
                split_codec& codec,
                std::array<uint8_t, 2> blocks,
                bool may_defer = false);
    //! Gives the transmitter the words for those that it could, and returns which they
    //! are.
    uint8_t forward(size_t lane);

    //! Of that lane's last slot: the blocks that it could not decode, and the points for
    //! the others.
    uint8_t failed(size_t lane) const;
    span<const int32_t> points(size_t lane) const { return d_lanes[lane].points; }

    bool is_probing() const { return d_sender.is_probing(); }

    //! See relay_sender.
    relay_sender::target aim(const slot_timing& timing,
                             const slot_listener& measured) const
    {
        return d_sender.aim(timing, measured);
    }
    burst_parts send(const std::optional<control>& answer,
                     relay_sender::target where,
                     float amplitude)
    {
        where.place.amplitude = amplitude;
        return d_sender.send(answer, where);
    }

    bool is_losing() const { return d_tally.is_losing(); }
    void describe(const slot_listener& measured, radio_status& status) const;

private:
    struct lane_state {
        markov_relay relay;
        std::vector<int32_t> points;
        const split_codec* codec = nullptr;
        uint8_t tried = 0; // blocks
        std::array<std::optional<sender>, slot_layout::most_blocks> senders{};
    };

    size_t d_n;
    transmitter& d_transmitter;
    relay_sender d_sender;
    std::vector<lane_state> d_lanes;
    block_tally d_tally;
    uint64_t d_sums = 0; // blocks
};

} // namespace gr::ldpcl
