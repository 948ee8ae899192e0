// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/tdd_report.h"

#include "mac/bit_fields.h"

namespace gr::ldpcl {

namespace {

constexpr int harq_shift = 32; // its fields have their place, whatever comes before

} // namespace

uint64_t tdd_report::pack(bool from_relay) const
{
    const uint64_t harq = from_relay ? planes : for_relay ? 1 : 0;
    bit_fields all(harq << harq_shift);
    all.put(reverse ? 3 : 2, 2); // a fixed plan's reports have 0 or 1
    all.put(relay_backoff, 4);
    all.put(turns, 4);
    all.put((from_relay ? lateness.has_value() : relayed) ? 1 : 0, 1);
    if (from_relay && lateness) {
        all.put_lateness(*lateness);
        return all.bits();
    }
    all.put_level(levels.direct);
    all.put_level(levels.second_hop);
    if (from_relay)
        all.put_level(levels.first_hop);
    else
        all.put(end_backoff, 4);
    return all.bits();
}

std::optional<tdd_report> tdd_report::unpack(uint64_t bits, bool from_relay)
{
    bit_fields all(bits);
    const int kind = all.get(2);
    tdd_report report;
    report.reverse = kind == 3;
    report.relay_backoff = all.get(4);
    report.turns = all.get(4);
    if (kind < 2 || report.turns == 0)
        return std::nullopt;
    report.for_relay = !from_relay && (bits >> harq_shift & 1) != 0;
    report.planes = from_relay ? static_cast<int>(bits >> harq_shift & 3) : 0;
    const bool flag = all.get(1) != 0;
    if (from_relay && flag) {
        report.lateness = all.get_lateness();
        return report;
    }
    report.relayed = flag;
    report.levels.direct = all.get_level();
    report.levels.second_hop = all.get_level();
    if (from_relay)
        report.levels.first_hop = all.get_level();
    else
        report.end_backoff = all.get(4);
    return report;
}

} // namespace gr::ldpcl
