// SPDX-License-Identifier: GPL-3.0-or-later
//
// Random bytes never pass a CRC, so forged blocks are sealed here: a connection must bear
// any fields at all. Between two honest ends the input scripts the channel instead, and
// then the stream must still arrive whole.

#include "base/random.h"
#include "mac/connection.h"
#include "mac/coordinator.h"
#include "mac/mac_end.h"
#include "node/link_parts.h"
#include "node/preset_table.h"
#include "phy/channel_report.h"
#include "script.h"

#include <boost/crc.hpp>

using namespace gr::ldpcl;

namespace {

using bytes = std::vector<uint8_t>;

void fuzz_reports(FuzzedDataProvider& script)
{
    tdd_schedule schedule(16 << up_to(script, 3));
    while (script.remaining_bytes() > 0) {
        const bool from_relay = script.ConsumeBool();
        const auto word = script.ConsumeIntegral<uint32_t>();
        const auto report = tdd_report::unpack(word, from_relay);
        if (!report)
            continue;
        const int width = report->lateness ? 22 : from_relay ? 32 : 29;
        insist(report->pack(from_relay) == (word & UINT32_MAX >> (32 - width)));
        schedule.announce(up_to(script, 65535), report->turns, from_relay);
        const uint16_t first = 16 * up_to(script, 4095);
        insist(!schedule.is_reverse(first) && schedule.is_reverse(first + 15));
    }
}

// Either side of the two-way scheme must bear any report, and any channels.
void fuzz_two_way(FuzzedDataProvider& script)
{
    const mac_plan plan =
        mac_plan_of(link_plan(2e6, 16, 10, false, link_mode::automatic));
    static channel_reports channels(
        slot_layout(slot_layout::former_for_sums, 1000), link_period, 32);
    coordinator relay(plan);
    mac_end end(plan, script.ConsumeBool(), traffic::packets, 1);
    row_pair rows;
    rows.fill(std::vector<complex>(320));
    for (auto& row : rows)
        for (size_t i = up_to(script, 4); i > 0; i--)
            row[up_to(script, 319)] = script.ConsumeFloatingPointInRange(-1e5f, 1e5f);
    bytes payload(script.ConsumeBool() ? 125 : 187);
    channels.write(rows, 1, payload);
    insist(channels.read(1, 16, payload));
    insist(channels.precoder_for(16)->power_db(0) < 0.01);
    for (uint16_t slot = up_to(script, 65535); script.remaining_bytes() > 0; slot++) {
        const auto word = script.ConsumeIntegral<uint64_t>();
        const double level_db = static_cast<double>(up_to(script, 100)) - 20;
        relay.hear(slot % 2, slot, terminal_report::unpack(word), level_db, word >> 62);
        insist(relay_report::unpack(relay.answer(slot).pack(*plan.table), *plan.table)
                   .has_value());
        if (end.policy().accepts(true, word))
            end.hear({ slot, true, word, { level_db }, false });
        if (const auto turn = end.begin_slot(slot + 15, true); turn && turn->words) {
            payload.resize(turn->setting.mcs->bytes());
            end.make_block({ slot, 0 }, payload);
        }
    }
}

//! Appends the CRC, and whitens.
void seal(block_place place, uint32_t stream, bytes& payload)
{
    const uint64_t context =
        stream | uint64_t{ place.slot } << 32 | static_cast<uint64_t>(place.index) << 48;
    boost::crc_32_type sum;
    for (int i = 0; i < 7; i++)
        sum.process_byte(context >> 8 * i);
    sum.process_bytes(payload.data(), payload.size());
    for (int i = 0; i < 4; i++)
        payload.push_back(sum.checksum() >> 8 * i);
    random_bits(6, place.slot, place.index).scramble(payload.data(), payload.size());
}

// Streams and positions are small numbers, which a mutation can hit.
void fuzz_forgeries(FuzzedDataProvider& script)
{
    const bool packets = script.ConsumeBool();
    connection end(0, packets ? traffic::packets : traffic::one_way);
    uint32_t stream = 0;
    uint64_t written = 0;
    uint16_t slot = 0;
    bytes buffer(700);
    while (script.remaining_bytes() > 0) {
        slot += up_to(script, 3) > 0 ? 1 : up_to(script, 65535);
        const block_place place{ slot, static_cast<int>(up_to(script, 2)) };
        bytes payload(1 + up_to(script, 100));
        script.ConsumeData(payload.data(), up_to(script, payload.size()));
        if (payload.size() >= 5 && (payload[0] & 16) != 0)
            for (int i = 4; i > 0; i--)
                stream = stream << 8 | payload[i];
        seal(place, stream, payload);
        const connection::news news = end.take_block(place, payload, 62);
        insist(news.lost <= news.blocks);
        end.settle(slot);

        const uint64_t before = end.delivered();
        if (!packets) {
            const size_t count = end.read(span(buffer).first(up_to(script, 255)));
            insist(end.delivered() == before + count);
        } else if (const auto packet = end.next_packet()) {
            insist(end.delivered() == before + 2 + packet->size());
        }
        written += end.write(span(buffer).first(up_to(script, 255)));
        if (up_to(script, 30) == 30)
            end.close();
        const auto made =
            end.make_block(place, { true, script.ConsumeBool() }, span(buffer).first(62));
        insist(made.feedback &&
               link_block::read(place, std::nullopt, span(buffer).first(62)));
        insist(end.confirmed() <= written && end.backlog() <= written + 1);
    }
}

void fuzz_channel(FuzzedDataProvider& script)
{
    struct block {
        int to;
        block_place place;
        bytes payload;
    };
    connection source(1, traffic::one_way), destination(2, traffic::one_way);
    const std::array ends = { &source, &destination };
    bytes sent(up_to(script, 5000)), got(sent.size() + 1);
    random_bits(1).scramble(sent.data(), sent.size());
    source.write(sent);
    source.close();
    std::vector<block> recent;
    size_t count = 0;
    uint16_t slot = 0;
    const auto make = [&](int from, int index, bool feedback, size_t size) {
        block one{ 1 - from, { slot, index }, bytes(size) };
        ends[from]->make_block(one.place, { feedback, true }, one.payload);
        return one;
    };
    const auto take = [&](block one) {
        ends[one.to]->take_block(one.place, one.payload, 62);
    };
    while (script.remaining_bytes() > 0) {
        // A jump makes places come round again.
        slot += up_to(script, 7) > 0 ? 1 : up_to(script, 65535);
        const int from = up_to(script, 1), index = up_to(script, 2);
        const bool feedback = script.ConsumeBool();
        recent.push_back(make(from, index, feedback, 62 + up_to(script, 63)));
        for (size_t i = up_to(script, 2); i > 0; i--)
            take(recent[recent.size() - 1 - up_to(script, recent.size() - 1)]);
        ends[from]->settle(slot - up_to(script, 40));
        if (script.ConsumeBool())
            count += destination.read(span(got).subspan(count));
        insist(source.confirmed() <= count);
    }
    for (int round = 0; round < 1000 && !source.all_confirmed(); round++) {
        slot++;
        take(make(0, 0, true, 250));
        count += destination.read(span(got).subspan(count));
        destination.settle(slot);
        take(make(1, 0, true, 62));
    }
    got.resize(count);
    insist(got == sent && source.all_confirmed() && destination.all_delivered());
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    FuzzedDataProvider script(data, size);
    switch (up_to(script, 3)) {
    case 3:
        fuzz_two_way(script);
        break;
    case 0:
        fuzz_reports(script);
        break;
    case 1:
        fuzz_forgeries(script);
        break;
    default:
        fuzz_channel(script);
    }
    return 0;
}

// The MCS table takes longer to make than an input may.
extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** /*arguments*/)
{
    preset_table();
    return 0;
}
