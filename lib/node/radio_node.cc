// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/radio_node.h"
#include "node/fault_advice.h"
#include <utility>

namespace gr::ldpcl {

radio_node::radio_node(const radio_plan& plan)
    : d_table(plan),
      d_transmitter(plan.book->n(), plan.sample_rate, longest_slot(plan.book->n()))
{
}

audience radio_node::known(audience whom)
{
    whom.accepts = [this, also = std::move(whom.accepts)](const control& what,
                                                          int waveform) {
        return follows(what, waveform) && (!also || also(what, waveform));
    };
    return whom;
}

bool radio_node::drain()
{
    return d_draining = d_transmitter.bursts().is_open() || holds_blocks();
}

std::optional<burst_parts> radio_node::step()
{
    burst_maker& bursts = d_transmitter.bursts();
    if (!is_finished() && d_slots->next()) {
        pass_time(true);
        const std::optional<uint16_t> number = d_slots->number();
        if (!d_slots->locked() || !number)
            return bursts.close();
        hear(*number);
        return answer(*number);
    }

    const bool ends = std::exchange(d_draining, false) || is_finished();
    if (!is_finished())
        pass_time(false);
    if (ends || !d_slots->locked())
        flush();
    return ends && bursts.is_open() ? std::optional(bursts.close()) : std::nullopt;
}

radio_status radio_node::status(double sample_rate) const
{
    radio_status all;
    d_slots->describe(sample_rate, all);
    all.mismatch = mismatch();
    if (const auto found = d_slots->stranger(); found && d_table.mismatch().empty())
        advise_of_search(*found, sample_rate, all);
    describe(sample_rate, all);
    return all;
}

} // namespace gr::ldpcl
