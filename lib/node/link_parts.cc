// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/link_parts.h"
#include "base/require.h"
#include "mac/block_format.h"
#include "mac/two_way_report.h"
#include "node/own_table.h"
#include "phy/slot_layout.h"

namespace gr::ldpcl {

int waveform_of(link_mode mode)
{
    return mode == link_mode::turns ? slot_layout::for_turns : slot_layout::for_sums;
}

mac_plan mac_plan_of(const link_plan& plan, std::shared_ptr<const mcs_table> table)
{
    require_within("the length of an MCS table",
                   table->size(),
                   size_t{ 1 },
                   size_t{ 1 } << relay_report::mcs_bits);
    const slot_layout layout(waveform_of(plan.mode), table->front().words->book()->n());
    for (const mcs_entry& entry : *table)
        require(entry.words->book()->n() == layout.n,
                "an MCS table cannot have blocks of both {} and {}",
                layout.n,
                entry.words->book()->n());
    static_assert(slot_layout::most_lean_blocks == block_place::most_in_slot);
    mac_plan all{ plan, std::move(table), layout.blocks };
    all.slot_length = layout.length();
    return all;
}

mac_plan mac_plan_of(const link_plan& plan)
{
    if (!plan.rates)
        return mac_plan_of(plan, preset_table());
    const auto& own = static_cast<const own_table&>(*plan.rates);
    mac_plan all = mac_plan_of(plan, own.entries());
    all.table_mark = own.mark();
    return all;
}

radio_plan radio_plan_of(const mac_plan& plan)
{
    radio_plan slots(plan.lowest().words->book(), "whole", plan.delay, plan.sample_rate);
    slots.waveform = waveform_of(plan.mode);
    slots.slot_length = plan.slot_length;
    slots.slot_blocks = plan.slot_blocks;
    return slots;
}

// A half-duplex relay and the source are silent for D slots at a time.
int link_patience(const link_plan& plan)
{
    constexpr int usual = 3 * link_period / 2; // it outlasts one turn that is missed
    return usual + (plan.half_duplex ? plan.delay : 0);
}

float amplitude_of(double backoff_db)
{
    return static_cast<float>(std::pow(10, -backoff_db / 20));
}

} // namespace gr::ldpcl
