// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/mac_end.h"
#include "node/harq_buffer.h"
#include "node/radio_node.h"
#include "node/release_beacon.h"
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
    end_node(const mac_plan& plan,
             bool is_source,
             traffic kind,
             uint32_t identity,
             int threads = 1);
    ~end_node() override { stop_workers(); }

    //! The MAC's, with its levels over the whole sampled band too.
    link_status link() const;

    mac_end& mac() { return d_mac; }
    const mac_end& mac() const { return d_mac; }
    //! The end of the last slot that it took.
    int64_t heard_until() const { return d_heard_until; }

    const std::string& mismatch() const override;

private:
    struct lane_state {
        bool has_words = false;
        slot_timing sending; // of the slot that it writes in return
        std::array<std::optional<heard_field>, 2> fields; // the relay's, and the peer's
    };

    bool follows(const control& what, int waveform) override;
    void pass_time(const slot_turn* turn) override;
    void begin(slot_turn& turn) override;
    void decode(const slot_turn& turn) override;
    burst_parts answer(const slot_turn& turn) override;
    bool can_read_ahead(uint16_t number, size_t open) const override;
    bool can_begin_ahead() const override;
    bool is_finished() const override { return d_mac.is_finished(); }
    void describe(double sample_rate, radio_status& status) const override;

    void hear(const slot_turn& turn);
    bool hand_on(const received_block& block);
    void ask_for_cosets(const received_block& block);
    void deliver();
    heard_level level_of(const slot_receiver& slot, sender who) const;
    control fill_slot(uint16_t number, const grant& given, span<int32_t> points);
    void whiten_apart(sender who, block_place place, span<uint8_t> payload) const;

    mac_plan d_plan;
    sender d_self, d_peer;
    int d_lead; // slots by which it writes ahead
    const slot_layout& d_layout;
    release_beacon d_beacons;
    std::optional<harq_buffer> d_harq; // with turns
    mac_end d_mac;
    slot_decoder d_blocks;
    payload_codec d_codec;
    std::string d_peers_table; // how it differs, if it does
    std::optional<sum_terminal> d_sums;
    std::vector<int32_t> d_points; // of the slot being built, without sums
    std::vector<lane_state> d_lanes;
    int64_t d_heard_until = 0;
};

} // namespace gr::ldpcl
