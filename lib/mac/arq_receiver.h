// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/block_format.h"
#include "mac/byte_ring.h"

#include <boost/icl/interval_set.hpp>

namespace gr::ldpcl {

//! Puts a stream's blocks back in order, and remembers which of the latest came.
class arq_receiver
{
public:
    //! For a link whose D is \p delay.
    explicit arq_receiver(int delay);

    //! Returns whether it had room for the data.
    bool take(const link_block& block);
    block_fate fate_of(block_place place) const;
    void note(block_place place, block_fate fate);

    //! No more will come from this slot or before. Call it at least every 128 slots.
    void settle(uint16_t horizon);

    //! Bytes that are ready, in order.
    size_t available() const { return held_from(d_delivered); }
    size_t held_from(uint64_t position) const;
    void peek(uint64_t position, span<uint8_t> data) const
    {
        d_ring.read(position, data);
    }
    void skip(size_t count) { d_delivered += count; }

    uint64_t delivered() const { return d_delivered; }
    bool is_finished() const { return d_end == d_delivered; }

    //! Of the slots from \p age before the horizon on, which have so many \p blocks.
    acknowledgement acknowledge(uint32_t stream, int age, int blocks) const;

private:
    struct slot_record {
        uint16_t number = 0;
        slot_fates fates;
    };

    byte_ring d_ring;
    boost::icl::interval_set<uint64_t> d_held;
    uint64_t d_delivered = 0;
    std::optional<uint64_t> d_end;
    uint16_t d_horizon = 0;
    std::vector<slot_record> d_slots;
};

} // namespace gr::ldpcl
