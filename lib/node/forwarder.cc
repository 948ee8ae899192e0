// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/forwarder.h"

#include "node/ofdm_slot.h"

namespace gr::ldpcl {

forwarder::forwarder(const radio_plan& plan,
                     int loop_delay,
                     transmitter& sender,
                     size_t lanes)
    : d_n(plan.book->n()),
      d_transmitter(sender),
      d_sender(plan, loop_delay, sender),
      d_lanes(lanes,
              { markov_relay(d_n), std::vector<int32_t>(slot_layout::most_blocks * d_n) })
{
}

void forwarder::decode(const work_place& place,
                       slot_receiver& slot,
                       split_codec& codec,
                       std::array<uint8_t, 2> blocks,
                       bool may_defer)
{
    lane_state& own = d_lanes[place.lane];
    own.codec = &codec;
    own.tried = blocks[0] | blocks[1];
    auto& senders = own.senders = {};
    for (size_t block = 0; block < senders.size(); block++) {
        const bool one = (blocks[0] >> block & 1) != 0,
                   other = (blocks[1] >> block & 1) != 0;
        if (one || other)
            senders[block] = one && other ? from_both_ends
                             : one        ? from_source
                                          : from_destination;
    }
    ofdm_slot signal(slot, may_defer);
    own.relay.forward(signal, codec.at(place), senders, own.points, own.points);
}

uint8_t forwarder::failed(size_t lane) const
{
    const lane_state& own = d_lanes[lane];
    uint8_t blocks = own.tried;
    for (size_t block = 0; block < own.senders.size(); block++)
        blocks &= own.senders[block] ? ~(1 << block) : UINT8_MAX;
    return blocks;
}

uint8_t forwarder::forward(size_t lane)
{
    const lane_state& own = d_lanes[lane];
    const auto& senders = own.senders;
    uint8_t forwarded = 0;
    for (size_t block = 0; block < senders.size(); block++) {
        if ((own.tried >> block & 1) != 0)
            d_tally.add(senders[block].has_value());
        if (!senders[block])
            continue;
        forwarded |= 1 << block;
        d_sums += senders[block] == from_both_ends ? 1 : 0;
        own.codec->resolution.modulate(span(own.points).subspan(block * d_n),
                                       d_transmitter.word(block));
    }
    return forwarded;
}

void forwarder::describe(const slot_listener& measured, radio_status& status) const
{
    d_tally.describe(status);
    status.summed_blocks = d_sums;
    d_sender.describe(measured, status);
}

} // namespace gr::ldpcl
