// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/access_policy.h"
#include "mac/two_way_report.h"

namespace gr::ldpcl {

//! A terminal of the two-way scheme, which sends as the relay's coordinator tells it to.
//! The state must outlive it.
class sum_policy final : public access_policy
{
public:
    explicit sum_policy(end_state& state);

    bool accepts(bool from_relay, uint64_t report) const override;
    report_news hear(const heard_field& field) override;
    void hear_block(block_place place, const connection::news& news) override;
    void end_slot(uint16_t number) override { arrived_in(number + 1) = 0; }
    std::optional<grant> begin_slot(uint16_t number, bool can_precode) override;

    bool is_summing() const override
    {
        return is_up() && d_order.value.senders == slot_order::both;
    }
    std::optional<double> alignment_deg() const override { return fresh(d_alignment); }
    const link_setting& setting() const override { return d_order.value.setting; }
    hop_levels reported() const override;
    bool is_up() const override
    {
        return d_state.now - d_order.time < level_meter::patience;
    }
    int own_slots() const override { return d_own_slots; }

private:
    int side() const { return d_state.is_source ? 0 : 1; }
    template <typename T>
    T fresh(const dated<T>& news) const
    {
        return d_state.now - news.time < level_meter::patience ? news.value : T{};
    }
    uint8_t& arrived_in(uint16_t number) { return d_arrived[number % d_arrived.size()]; }
    bool is_on_time() const;

    end_state& d_state;
    std::array<dated<slot_order>, link_period> d_orders; // by their place in the period
    dated<slot_order> d_order;                           // the latest that named it
    double d_heard_at = dated<int>::never;               // by the relay
    dated<std::optional<double>> d_alignment;
    dated<terminal_report> d_other;
    int d_wanted = 1, d_wanted_period = -1, d_own_slots = 1, d_relay_backoff = 0;
    std::array<uint8_t, 2 * longest_link_delay> d_arrived{}; // blocks, by slot
};

} // namespace gr::ldpcl
