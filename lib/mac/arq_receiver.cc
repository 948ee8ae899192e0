// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/arq_receiver.h"

namespace gr::ldpcl {

// Records last from D before the horizon until an acknowledgement no longer tells of
// them.
arq_receiver::arq_receiver(int delay)
    : d_ring(byte_ring::size_for(delay)), d_slots(size_t{ 2 } * std::max(delay, 128))
{
}

bool arq_receiver::take(const link_block& block)
{
    constexpr int64_t span_of_positions = link_block::position_mask + 1;
    const auto base = static_cast<int64_t>(d_delivered),
               size = static_cast<int64_t>(block.data.size());
    int64_t ahead = (block.position - d_delivered) & link_block::position_mask;
    ahead -= ahead >= span_of_positions / 2 ? span_of_positions : 0;
    if (base + ahead < 0 || ahead + size >= static_cast<int64_t>(d_ring.size))
        return false;
    const uint64_t first = base + std::max<int64_t>(ahead, 0), end = base + ahead + size;
    if (end > first) {
        d_ring.write(first, block.data.last(end - first));
        d_held += boost::icl::interval<uint64_t>::right_open(first, end);
    }
    if (block.last && !d_end && end >= d_delivered)
        d_end = end;
    return true;
}

block_fate arq_receiver::fate_of(block_place place) const
{
    const slot_record& record = d_slots[place.slot % d_slots.size()];
    return record.number == place.slot ? record.fates[place.index] : block_fate::lost;
}

void arq_receiver::note(block_place place, block_fate fate)
{
    slot_record& record = d_slots[place.slot % d_slots.size()];
    if (record.number != place.slot)
        record = { place.slot, slot_fates() };
    record.fates.set(place.index, fate);
}

// A record must be gone before its number comes round again.
void arq_receiver::settle(uint16_t horizon)
{
    d_horizon = horizon;
    const auto remembered = static_cast<int>(d_slots.size());
    for (slot_record& record : d_slots)
        if (std::abs(static_cast<int16_t>(horizon - record.number)) > remembered)
            record.fates = slot_fates();
}

size_t arq_receiver::held_from(uint64_t position) const
{
    const auto run = d_held.find(position);
    if (run == d_held.end())
        return 0;
    return std::clamp(d_end.value_or(UINT64_MAX), position, boost::icl::last_next(*run)) -
           position;
}

acknowledgement arq_receiver::acknowledge(uint32_t stream, int age, int blocks) const
{
    acknowledgement ack;
    ack.stream = stream;
    ack.delivered = (d_delivered + (is_finished() ? 1 : 0)) & link_block::position_mask;
    const uint64_t held = d_delivered + available();
    ack.missing = (held + (d_end == held ? 1 : 0)) & link_block::position_mask;
    ack.horizon = d_horizon - age;
    ack.slots = acknowledgement::most_slots - age;
    for (int back = 0; back < ack.slots; back++) {
        const uint16_t number = ack.horizon - back;
        // The blocks that no slot has take the last one's fate, which is shorter to send.
        if (const slot_record& record = d_slots[number % d_slots.size()];
            record.number == number)
            ack.fates[back] = record.fates.filled(blocks, record.fates[blocks - 1]);
    }
    return ack;
}

} // namespace gr::ldpcl
