// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/transmitter.h"
#include <gnuradio/ldpcl/radio_plan.h>

namespace gr::ldpcl {

/*!
 * \brief Sends a full-duplex relay's slots, whatever their words, so that they arrive on
 * the source's timing and its echo can be cancelled.
 *
 * The transmitter must outlive it.
 */
class relay_sender
{
public:
    relay_sender(const radio_plan& plan, int loop_delay, transmitter& sender);

    //! All that sending needs of what the relay has heard.
    struct target {
        slot_placement place;
        bool loop_settled;
    };

    //! \p timing is where a slot should be heard, and \p measured has heard the echo.
    target aim(slot_timing timing, const slot_listener& measured) const;
    //! Sends the transmitter's words as an answer, or silence for none.
    burst_parts send(std::optional<control> answer, const target& where);

    //! Whether the next slot should be an idle one, which shows the loop's delay.
    bool is_probing() const { return d_sent < probes; }
    void describe(const slot_listener& measured, radio_status& status) const;

private:
    static constexpr uint64_t probes = 6; // slots: two in a row must come back

    bool awaits_echo(const control& answer, const target& where);

    int d_delay;
    transmitter& d_transmitter;
    uint64_t d_sent = 0;              // slots
    int d_awaited = 0, d_settled = 0; // slots
};

} // namespace gr::ldpcl
