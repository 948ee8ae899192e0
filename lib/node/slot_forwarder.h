// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/block_tally.h"
#include "phy/burst_maker.h"
#include "phy/echo_memory.h"
#include "phy/slot_writer.h"
#include "scheme/markov_relay.h"

namespace gr::ldpcl {

//! What every relay does with a slot: cancel its echo, decode it, and send the answer.
class slot_forwarder
{
public:
    slot_forwarder(const radio_plan& plan, int loop_delay);

    echo_memory& echoes() { return d_echoes; }
    const echo_memory& echoes() const { return d_echoes; }
    burst_maker& bursts() { return d_bursts; }
    const burst_maker& bursts() const { return d_bursts; }

    //! The answer to a slot that was heard, with its words unless \p with_words is false.
    control
    decode(slot_listener& listener, const word_table& table, bool with_words = true);

    //! Decodes the \p blocks that each end has, as sums where both do, and puts what to
    //! send for them in word(). Returns those that it could.
    uint8_t
    forward(slot_receiver& slot, split_codec& codec, std::array<uint8_t, 2> blocks);
    //! Of the next answer.
    span<float> word(size_t block) { return span(d_words).subspan(block * d_n, d_n); }

    //! Whether the next slot should be an idle one, which shows the loop's delay.
    bool is_probing() const { return d_sent < probes; }

    /*!
     * \brief Sends the last answer, or silence for none. \p timing is where it should be
     * heard, and \p measured has heard the echo.
     */
    burst_parts send(std::optional<control> answer,
                     slot_timing timing,
                     const slot_listener& measured,
                     float amplitude = 1);

    bool is_losing() const { return d_tally.is_losing(); }
    void describe(const slot_listener& measured, radio_status& status) const;

private:
    static constexpr uint64_t probes = 6; // slots

    bool awaits_echo(const control& answer);

    size_t d_n;
    int d_delay;
    echo_memory d_echoes;
    std::array<std::optional<slot_writer>, slot_layout::two_way> d_writers; // by waveform
    burst_maker d_bursts;
    std::vector<float> d_words;
    markov_relay d_relay;
    std::vector<int32_t> d_points;
    block_tally d_tally;
    uint64_t d_sent = 0, d_sums = 0; // slots; blocks
    int d_awaited = 0;
};

} // namespace gr::ldpcl
