// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/level_meter.h"
#include "mac/session.h"
#include "mac/two_way_report.h"

namespace gr::ldpcl {

//! An end of the two-way scheme. It sends as the relay's coordinator tells it to.
class terminal_logic final : public session
{
public:
    terminal_logic(const link_plan& plan, bool is_source, traffic kind, uint32_t node);

    int side() const { return d_is_source ? 0 : 1; }

    //! Levels are as measured in that slot. \p ends: a terminal is leaving.
    void
    hear_relay(uint16_t number, const relay_report& report, heard_level level, bool ends);
    void hear_other(const terminal_report& report, double level_db, bool ends);
    void hear_block(block_place place, span<uint8_t> payload) override;

    //! Call it when done with each slot, heard or not.
    void settle(uint16_t number);

    struct sending {
        link_setting setting;
        terminal_report report;
        bool words;   //!< or only the known cells
        bool on_time; //!< as far as it knows
        bool ends;
    };
    //! Empty for silence. \p can_precode: it has the channels for that slot.
    std::optional<sending> begin_slot(uint16_t number, bool can_precode);

    //! As the relay reports it.
    std::optional<double> alignment_deg() const;
    link_status status() const override;

private:
    const link_setting& setting() const override { return d_order.setting; }
    hop_levels reported() const override;
    bool is_up() const override;
    bool is_fresh(double time) const;

    std::array<dated<slot_order>, link_period> d_orders; // by their place in the period
    slot_order d_order;                                  // the latest that named it
    double d_ordered_at = -1e9, d_on_time_until = -1e9;
    level_meter d_direct, d_relay;
    dated<std::optional<double>> d_first_hop, d_alignment;
    dated<terminal_report> d_other;
    int d_wanted = 1, d_wanted_period = -1, d_relay_backoff = 0;
    std::array<uint8_t, 256> d_arrived{}; // blocks, by slot
};

} // namespace gr::ldpcl
