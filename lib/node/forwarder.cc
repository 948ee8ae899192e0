// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/forwarder.h"

#include "node/ofdm_slot.h"

namespace gr::ldpcl {

forwarder::forwarder(const radio_plan& plan, int loop_delay, transmitter& sender)
    : d_n(plan.book->n()),
      d_transmitter(sender),
      d_sender(plan, loop_delay, sender),
      d_points(slot_layout::most_blocks * d_n)
{
}

uint8_t
forwarder::forward(slot_receiver& slot, split_codec& codec, std::array<uint8_t, 2> blocks)
{
    std::array<std::optional<sender>, slot_layout::most_blocks> senders;
    for (size_t block = 0; block < senders.size(); block++) {
        const bool one = (blocks[0] >> block & 1) != 0,
                   other = (blocks[1] >> block & 1) != 0;
        if (one || other)
            senders[block] = one && other ? from_both_ends
                             : one        ? from_source
                                          : from_destination;
    }
    ofdm_slot signal(slot);
    d_relay.forward(signal, codec, senders, d_points, d_points);

    uint8_t forwarded = 0;
    for (size_t block = 0; block < senders.size(); block++) {
        if (((blocks[0] | blocks[1]) >> block & 1) != 0)
            d_tally.add(senders[block].has_value());
        if (!senders[block])
            continue;
        forwarded |= 1 << block;
        d_sums += senders[block] == from_both_ends ? 1 : 0;
        codec.resolution.modulate(span(d_points).subspan(block * d_n),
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
