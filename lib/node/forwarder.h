// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/block_tally.h"
#include "phy/transmitter.h"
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

    //! Whether the next slot should be an idle one, which shows the loop's delay.
    bool is_probing() const { return d_sent < probes; }

    /*!
     * \brief Sends an answer, or silence for none. \p timing is where it should be heard,
     * and \p measured has heard the echo.
     */
    burst_parts send(std::optional<control> answer,
                     slot_timing timing,
                     const slot_listener& measured,
                     float amplitude);

    bool is_losing() const { return d_tally.is_losing(); }
    void describe(const slot_listener& measured, radio_status& status) const;

private:
    static constexpr uint64_t probes = 6; // slots: two in a row must come back

    bool awaits_echo(const control& answer, int waveform);

    size_t d_n;
    int d_delay;
    transmitter& d_transmitter;
    markov_relay d_relay;
    std::vector<int32_t> d_points;
    block_tally d_tally;
    uint64_t d_sent = 0, d_sums = 0;  // slots; blocks
    int d_awaited = 0, d_settled = 0; // slots
};

} // namespace gr::ldpcl
