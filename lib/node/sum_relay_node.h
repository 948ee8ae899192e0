// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/coordinator.h"
#include "node/channel_feedback.h"
#include "node/forwarder.h"
#include "node/radio_node.h"
#include "node/release_beacon.h"
#include "phy/lateness_meter.h"

namespace gr::ldpcl {

/*!
 * \brief The relay of the two-way scheme. It decodes the sum of the terminals' words, or
 * the one that is there, and reports their channels.
 *
 * It sends from its start, as its clock and carrier are those that the terminals follow.
 */
class sum_relay_node final : public radio_node
{
public:
    sum_relay_node(const mac_plan& plan, int loop_delay, int threads = 1);
    ~sum_relay_node() override { stop_workers(); }

private:
    void begin(slot_turn& turn) override;
    void decode(const slot_turn& turn) override;
    burst_parts answer(const slot_turn& turn) override;
    void describe(double sample_rate, radio_status& status) const override;

    void decode_words(const slot_turn& turn);
    void time_terminals(const slot_turn& turn);
    void measure(uint16_t number);
    void average(int side, span<const complex> channel);

    mac_plan d_plan;
    coordinator d_mac;
    forwarder d_forwarder;
    payload_codec d_codec;
    channel_feedback d_feedback;
    release_beacon d_beacons;
    std::array<lateness_meter, 2> d_lateness{ lateness_meter(from_source),
                                              lateness_meter(from_destination) };
    row_pair d_means;                     // of the channels
    std::array<int, 2> d_counts{};        // of slots in those
    control d_answer;                     // to the slot just heard
    std::array<uint8_t, 2> d_forwarded{}; // each side's blocks in that
};

} // namespace gr::ldpcl
