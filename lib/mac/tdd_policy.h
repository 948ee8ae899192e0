// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/access_policy.h"
#include "mac/level_forecast.h"

namespace gr::ldpcl {

//! Time-division duplex: an end takes turns with the other, and chooses its own
//! direction's setting. The state must outlive it.
class tdd_policy final : public access_policy
{
public:
    explicit tdd_policy(end_state& state);

    bool listens(uint16_t number) const override
    {
        return d_schedule.is_reverse(number) == d_state.is_source;
    }
    bool is_announced(uint16_t number) const override
    {
        return d_schedule.is_announced(number);
    }
    bool accepts(bool from_relay, uint64_t report) const override;
    report_news hear(const heard_field& field) override;
    void hear_block(block_place place, const connection::news& news) override;
    void end_slot(uint16_t number) override;
    std::optional<grant> begin_slot(uint16_t number, bool can_precode) override;

    bool is_direct(int slots) const override;
    const link_setting& setting() const override { return d_control.setting(); }
    hop_levels reported() const override;
    bool is_up() const override;
    int own_slots() const override { return d_own_slots; }

private:
    double age_of(double time) const { return d_state.now - time; }
    //! In slots: from choosing a setting, through the relay, to its acknowledgement.
    int round_trip() const { return round_trip_delays * d_state.plan.delay; }
    bool should_work() const;
    bool blames_neighbour() const;
    void adapt(int wanted);
    void begin_turn(uint16_t number);

    end_state& d_state;
    tdd_schedule d_schedule;
    link_adaptation d_control;
    level_forecast d_forecast;
    dated<int> d_proven; // the size of the latest block that arrived
    dated<hop_levels> d_far_levels;
    dated<int> d_far_wanted;
    std::optional<int> d_period, d_chosen_in; // of the latest turn; of the latest choice
    int d_settled = 0, d_lost = 0;            // blocks, since that
    int d_turns = 1, d_own_slots = 1;
    int d_relays_planes = 0;                       // that it asks for in this slot
    bool d_takes_data = false, d_is_light = false; // the latter: one slot is enough
    double d_relayed_at = dated<int>::never, d_answered_at = 0,
           d_rerouted_at = dated<int>::never;
};

} // namespace gr::ldpcl
