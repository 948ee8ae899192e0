// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/two_way_report.h"

#include "mac/acknowledgement.h"
#include "mac/bit_fields.h"

namespace gr::ldpcl {
namespace {

// An angle goes as 1 plus this times its root, which is finest where it matters.
constexpr double angle_scale = 18;

} // namespace

uint64_t relay_report::pack(const mcs_table& table) const
{
    bit_fields all;
    all.put(order.senders, 2);
    all.put(order.setting.relayed ? 1 : 0, 1);
    all.put(static_cast<int>(order.setting.mcs - table.data()), mcs_bits);
    all.put(order.setting.end_backoff, 4);
    for (const uint8_t mask : blocks)
        all.put(mask, block_place::most_in_slot);
    all.put(backoff, 4);
    all.put(lateness ? 1 : 0, 1);
    if (lateness) {
        all.put_lateness(*lateness);
        return all.bits();
    }
    all.put_level(level_db);
    const double root = std::sqrt(std::clamp(alignment_deg.value_or(0), 0.0, 180.0));
    all.put(alignment_deg ? 1 + static_cast<int>(std::lround(angle_scale * root)) : 0, 8);
    return all.bits();
}

std::optional<relay_report> relay_report::unpack(uint64_t bits, const mcs_table& table)
{
    bit_fields all(bits);
    relay_report report;
    report.order.senders = all.get(2);
    report.order.setting.relayed = all.get(1) != 0;
    const size_t step = all.get(mcs_bits);
    if (step >= table.size())
        return std::nullopt;
    report.order.setting.mcs = &table[step];
    report.order.setting.end_backoff = all.get(4);
    for (uint8_t& mask : report.blocks)
        mask = all.get(block_place::most_in_slot);
    report.backoff = all.get(4);
    if (all.get(1) != 0) {
        report.lateness = all.get_lateness();
        return report;
    }
    report.level_db = all.get_level();
    if (const int code = all.get(8); code > 0)
        report.alignment_deg = std::min(std::pow((code - 1) / angle_scale, 2), 180.0);
    return report;
}

uint64_t terminal_report::pack() const
{
    bit_fields all;
    all.put_level(direct_db);
    all.put_level(relay_db);
    all.put(wanted, 4);
    all.put(arrived, 3);
    all.put(backoff, 4);
    all.put(precoded ? 1 : 0, 1);
    return all.bits();
}

terminal_report terminal_report::unpack(uint64_t bits)
{
    bit_fields all(bits);
    terminal_report report;
    report.direct_db = all.get_level();
    report.relay_db = all.get_level();
    report.wanted = all.get(4);
    report.arrived = all.get(3);
    report.backoff = all.get(4);
    report.precoded = all.get(1) != 0;
    return report;
}

} // namespace gr::ldpcl
