// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/level_meter.h"
#include "mac/session.h"

namespace gr::ldpcl {

//! An end that takes turns with the other, and chooses its own direction's setting.
class endpoint final : public session
{
public:
    endpoint(const link_plan& plan, bool is_source, traffic kind, uint32_t node);

    bool listens(uint16_t number) const
    {
        return d_schedule.is_reverse(number) == d_is_source;
    }

    struct hearing {
        uint16_t number;
        bool from_relay;
        turn_report report;
        heard_level level;
        bool ends; //!< the other end is leaving
    };
    void hear(const hearing& slot);
    void hear_block(block_place place, span<uint8_t> payload) override;

    //! Whether blocks need not wait for the relay, as of late it has had none to forward.
    bool is_direct() const { return d_now - d_relayed_at > d_plan.delay + 2; }
    //! Call it when done with each slot, heard or not.
    void settle(uint16_t number);

    struct sending {
        link_setting setting;
        turn_report report;
        bool ends;
    };
    //! Empty unless it is this end's turn.
    std::optional<sending> begin_slot(uint16_t number);

private:
    const link_setting& setting() const override { return d_control.setting(); }
    hop_levels reported() const override;
    bool is_up() const override;
    bool should_work() const;
    void begin_turn(uint16_t number);

    turn_schedule d_schedule;
    rate_control d_control;
    level_meter d_direct, d_relay;
    dated<hop_levels> d_far_levels;
    dated<std::optional<double>> d_first_hop;
    dated<int> d_far_wanted;
    int d_turns = 1;
    double d_relayed_at = -1e9, d_answered_at = 0, d_rerouted_at = -1e9;
};

} // namespace gr::ldpcl
