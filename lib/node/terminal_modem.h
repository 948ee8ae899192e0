// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/terminal_logic.h"
#include "node/end_modem.h"
#include "phy/carrier_follower.h"
#include "phy/channel_report.h"
#include "phy/echo_memory.h"

namespace gr::ldpcl {

/*!
 * \brief A full-duplex end of the two-way scheme.
 *
 * It sends in every slot, in one burst that keeps the relay's timing and phase. Its known
 * cells are never precoded, so all measure its channels as they are.
 */
class terminal_modem final : public end_modem
{
public:
    terminal_modem(const link_plan& plan, bool is_source, traffic kind, uint32_t node);

    radio_status status(double sample_rate) const override;

private:
    //! Kept until the relay has forwarded them.
    struct own_words {
        uint16_t number = 0;
        uint8_t blocks = 0;
        bool deafens = false; // its echo is off time
        std::vector<int32_t> points;
    };

    void hear(uint16_t number) override;
    burst_parts send(uint16_t number) override;

    own_words& words_of(uint16_t number) { return d_own[number % d_own.size()]; }
    span<const complex>
    weights_of(int side, uint16_t number, const terminal_report& report);
    void read_channels(uint16_t number);
    word_mixture mixture_in(uint16_t number, const relay_report& report);
    void take_apart(uint16_t number);

    terminal_logic& d_logic;
    echo_memory d_echoes;
    carrier_follower d_follower;
    channel_reports d_channels;
    std::vector<word_decoder> d_report_decoders;
    std::vector<own_words> d_own;
    std::vector<complex> d_weights;
    std::vector<int32_t> d_point;
};

} // namespace gr::ldpcl
