// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/link_parts.h"

namespace gr::ldpcl {

radio_plan radio_plan_of(const link_plan& plan)
{
    radio_plan slots(
        ladder().front().words->book(), "whole", plan.delay, plan.sample_rate);
    if (plan.mode != link_mode::turns)
        slots.waveform = slot_layout::two_way;
    return slots;
}

int link_patience(const link_plan& plan)
{
    return 24 + (plan.half_duplex ? plan.delay : 0);
}

std::optional<turn_report> report_in(const control& what)
{
    return turn_report::unpack(what.report, what.who == from_relay);
}

audience audience_for(bool reverse, std::vector<int> seats)
{
    return { std::move(seats), [reverse](const control& what) {
                const auto report = report_in(what);
                return report && report->reverse == reverse &&
                       what.who != (reverse ? from_source : from_destination);
            } };
}

void prepare_ladder(word_table& table, int waveform)
{
    for (const rung& step : ladder())
        table.prepare(step.words, waveform);
}

word_id id_of(const rung& step)
{
    static const std::vector<word_id> all = [] {
        std::vector<word_id> ids;
        for (const rung& one : ladder())
            ids.push_back(identify(*one.words, 2));
        return ids;
    }();
    return all[&step - ladder().data()];
}

const std::array<const rung*, 2>& channel_rungs()
{
    const auto lowest_with = [](int bits) {
        return &*std::find_if(ladder().begin(), ladder().end(), [=](const rung& step) {
            return step.words->book()->bits() >= bits;
        });
    };
    static const std::array both = { lowest_with(1500), lowest_with(1000) };
    return both;
}

float amplitude_of(double backoff_db)
{
    return static_cast<float>(std::pow(10, -backoff_db / 20));
}

} // namespace gr::ldpcl
