// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/mac_end.h"
#include "node/radio_node.h"
#include "node/sum_terminal.h"

namespace gr::ldpcl {

/*!
 * \brief Either end of an adaptive link, in any mode.
 *
 * With turns it never hears during its own. With sums it is full duplex, and sends one
 * long burst.
 */
class end_node final : public radio_node
{
public:
    //! \p identity: see connection.
    end_node(const mac_plan& plan, bool is_source, traffic kind, uint32_t identity);

    mac_end& mac() { return d_mac; }
    const mac_end& mac() const { return d_mac; }
    //! The end of the last slot that it took.
    int64_t heard_until() const { return d_heard_until; }

    const std::string& mismatch() const override;

private:
    bool follows(const control& what, int waveform) override;
    void pass_time(bool by_slot) override;
    void hear(uint16_t number) override;
    burst_parts answer(uint16_t heard) override;
    bool is_finished() const override { return d_mac.is_finished(); }
    void describe(double sample_rate, radio_status& status) const override;

    void take_apart(uint16_t number);
    void deliver();
    heard_level level_of(sender who) const;
    control fill_slot(uint16_t number, const grant& given, span<int32_t> points);
    void whiten_apart(sender who, block_place place, span<uint8_t> payload) const;

    mac_plan d_plan;
    sender d_self, d_peer;
    int d_lead; // slots by which it writes ahead
    const slot_layout& d_layout;
    mac_end d_mac;
    slot_decoder d_blocks;
    payload_codec d_codec;
    std::string d_peers_table; // how it differs, if it does
    std::optional<sum_terminal> d_sums;
    std::vector<int32_t> d_points; // of the slot being built, without sums
    int64_t d_heard_until = 0;
};

} // namespace gr::ldpcl
