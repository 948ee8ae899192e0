// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/burst_maker.h"
#include "phy/slot_writer.h"

#include <gnuradio/ldpcl/radio_plan.h>

namespace gr::ldpcl {

//! The source, from its points to the burst that it sends.
class source_modem
{
public:
    explicit source_modem(const radio_plan& plan);

    //! Later slots have this split, whose codebook must be of the plan's length.
    void use(const split::sptr& words);

    //! The blocks that the next slot can take; 0 where it must be idle.
    int room() const;

    //! Whether the idle slots that open a stream have gone.
    bool has_opened() const;

    //! The next slot, with as many blocks as \p points holds.
    burst_parts send(span<const int32_t> points);

    //! A slot that marks the end of the stream.
    burst_parts send_end();

    uint64_t slots() const { return d_slots; }
    burst_maker& bursts() { return d_bursts; }
    const burst_maker& bursts() const { return d_bursts; }

private:
    burst_parts finish_slot();

    slot_layout d_layout;
    slot_writer d_writer;
    burst_maker d_bursts;
    codebook::sptr d_book;
    control d_control;
    uint64_t d_slots = 0, d_rest_period;
    std::vector<float> d_word;
};

} // namespace gr::ldpcl
