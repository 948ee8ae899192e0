// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/coordinator.h"
#include "node/link_parts.h"
#include "node/payload_codec.h"
#include "node/relaying_modem.h"
#include "phy/channel_report.h"
#include "phy/lateness_meter.h"
#include "phy/turn_reader.h"

namespace gr::ldpcl {

/*!
 * \brief The relay of the two-way scheme. It decodes the sum of the terminals' words, or
 * the one that is there, and reports their channels.
 *
 * It sends from its start, as its clock and carrier are those that the terminals follow.
 */
class two_way_relay_modem final : public relaying_modem
{
public:
    two_way_relay_modem(const link_plan& plan, int loop_delay);

    slot_stream& reader() override { return d_reader; }
    const slot_stream& reader() const override { return d_reader; }
    radio_status status(double sample_rate) const override;

private:
    std::optional<burst_parts> answer_next() override;

    void hear(uint16_t number, control& answer, relay_report& report);
    void decode(uint16_t number, control& answer, relay_report& report);
    void measure(uint16_t number);
    void average(int side, span<const complex> channel);
    void report_channels(int backoff, control& answer);

    int d_delay;
    turn_reader d_reader;
    coordinator d_logic;
    std::array<lateness_meter, 2> d_lateness;
    row_pair d_means;              // of the channels
    std::array<int, 2> d_counts{}; // of slots in those
    channel_reports d_channels;
    payload_codec d_codec;
    std::vector<complex> d_weights;
    std::vector<int32_t> d_point;
};

} // namespace gr::ldpcl
