// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/source_schedule.h"
#include "phy/transmitter.h"

namespace gr::ldpcl {

//! The source, from its points to the burst that it sends. It hears nothing, so its input
//! drives it.
class source_node
{
public:
    explicit source_node(const radio_plan& plan);

    //! Later slots have this split, whose codebook must be of the plan's length.
    void use(const split::sptr& words);

    //! The blocks that the next slot can take; 0 where it must be idle.
    int room() const;

    //! Whether the idle slots that open a stream have gone.
    bool has_opened() const { return d_slots >= d_schedule.opening; }

    //! The next slot, with as many blocks as \p points holds.
    burst_parts send(span<const int32_t> points);

    //! The same for any samples: fill words(), and give a bit for each that counts.
    burst_parts send_words(uint8_t blocks);
    span<float> words() { return d_transmitter.words(); }

    //! A slot that marks the end of the stream.
    burst_parts send_end();

    uint64_t slots() const { return d_slots; }
    burst_maker& bursts() { return d_transmitter.bursts(); }
    const burst_maker& bursts() const { return d_transmitter.bursts(); }

private:
    burst_parts send(content holds, uint8_t blocks);

    transmitter d_transmitter;
    const slot_layout& d_layout;
    codebook::sptr d_book;
    control d_control;
    source_schedule d_schedule;
    int64_t d_slots = 0;
};

} // namespace gr::ldpcl
