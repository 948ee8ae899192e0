// SPDX-License-Identifier: GPL-3.0-or-later
//
// Random bytes never pass a CRC, so forged blocks are sealed here: a connection must bear
// any fields at all. Between two honest ends the input scripts the channel instead, and
// then the stream must still arrive whole.

#include "base/crc32.h"
#include "base/random.h"
#include "mac/block_options.h"
#include "mac/connection.h"
#include "mac/coordinator.h"
#include "mac/mac_end.h"
#include "node/harq_buffer.h"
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
    tdd_schedule schedule(4 << up_to(script, 5));
    while (script.remaining_bytes() > 0) {
        const bool from_relay = script.ConsumeBool();
        const auto word = script.ConsumeIntegral<uint64_t>();
        const auto report = tdd_report::unpack(word, from_relay);
        if (!report)
            continue;
        const int width = report->lateness ? 22 : from_relay ? 32 : 29;
        const uint64_t harq = uint64_t{ from_relay ? 3U : 1U } << 32;
        insist(report->pack(from_relay) == (word & (harq | UINT32_MAX >> (32 - width))));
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
        slot_layout(slot_layout::for_sums, 1000), link_period, 32);
    coordinator relay(plan);
    mac_end end(plan, script.ConsumeBool(), traffic::packets, 1);
    row_pair rows;
    rows.fill(std::vector<complex>(528));
    for (auto& row : rows)
        for (size_t i = up_to(script, 4); i > 0; i--)
            row[up_to(script, 527)] = script.ConsumeFloatingPointInRange(-1e5f, 1e5f);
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

const mcs_entry& some_mcs(FuzzedDataProvider& script)
{
    return preset_table()->at(up_to(script, preset_table()->size() - 1));
}

//! Stands in for the lattices: a block's planes are a checksum, by which it comes back
//! whole.
class checking_codec final : public coset_codec
{
public:
    void keep(block_place place, const mcs_entry& mcs, const bytes& payload)
    {
        d_kept[{ place.slot, place.index }] = { &mcs, payload };
    }

    void write_planes(const mcs_entry& /*mcs*/,
                      span<const uint8_t> payload,
                      coset_request /*request*/,
                      span<uint8_t> planes) override
    {
        std::fill(planes.begin(), planes.end(), crc32_of(payload) & 255);
    }

    outcome take(const coset_piece& piece) override
    {
        const auto kept = d_kept.find({ piece.place.slot, piece.place.index });
        if (kept == d_kept.end() || piece.bytes.empty())
            return {};
        const mcs_entry* const mcs = kept->second.first;
        if (piece.offset + piece.bytes.size() < piece.request.bytes(*mcs))
            return { true };
        d_payload = kept->second.second;
        return piece.bytes[0] == (crc32_of(d_payload) & 255)
                   ? outcome{ false, mcs, d_payload }
                   : outcome{};
    }

private:
    std::map<std::pair<int, int>, std::pair<const mcs_entry*, bytes>> d_kept;
    bytes d_payload;
};

// The real buffer must bear any pieces for what it has kept, and a queue any packet.
void fuzz_options(FuzzedDataProvider& script)
{
    static harq_buffer buffer(mac_plan_of(link_plan()));
    const std::vector<float> samples(1000, script.ConsumeFloatingPoint<float>());
    const float variance = script.ConsumeFloatingPoint<float>();
    buffer.keep(
        { 0, 0 }, some_mcs(script).words, received_word{ samples.data(), 1, variance });
    bytes options = script.ConsumeRemainingBytes<uint8_t>();
    const ip_flow flow = ip_flow::of(options);
    insist(flow.number >= 0 && flow.number < ip_flow::count);
    options.resize(options.size() + 400); // for the planes
    span<const uint8_t> rest = options;
    while (const auto option = block_option::next(rest))
        if (option->piece)
            if (const auto result = buffer.take(*option->piece); result.mcs != nullptr)
                insist(result.payload.size() == static_cast<size_t>(result.mcs->bytes()));
}

// Streams and positions are small numbers, which a mutation can hit.
void fuzz_forgeries(FuzzedDataProvider& script)
{
    const bool packets = script.ConsumeBool();
    connection end(0, packets ? traffic::packets : traffic::one_way);
    checking_codec codec;
    end.use_cosets(codec);
    uint32_t stream = 0;
    uint64_t written = 0;
    uint16_t slot = 0;
    bytes buffer(700);
    while (script.remaining_bytes() > 0) {
        slot += up_to(script, 3) > 0 ? 1 : up_to(script, 65535);
        const block_place place{ slot, static_cast<int>(up_to(script, 4)) };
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
            insist(packet->size() <= connection::longest_packet &&
                   end.delivered() >= before);
        }
        written += end.write(span(buffer).first(up_to(script, 255)));
        if (up_to(script, 30) == 30)
            end.close();
        const mcs_entry& mcs = some_mcs(script);
        const span<uint8_t> block = span(buffer).first(mcs.bytes());
        const auto made =
            end.make_block(place, { true, script.ConsumeBool() }, block, &mcs);
        insist(made.feedback && link_block::read(place, std::nullopt, block));
        insist(end.confirmed() <= written);
        insist(end.coset_repeats() > 0 || end.backlog() <= written + 1);
    }
}

void fuzz_channel(FuzzedDataProvider& script)
{
    struct block {
        int to;
        block_place place;
        const mcs_entry* mcs;
        bytes payload;
    };
    connection source(1, traffic::one_way), destination(2, traffic::one_way);
    const std::array ends = { &source, &destination };
    std::array<checking_codec, 2> codecs;
    source.use_cosets(codecs[0]);
    destination.use_cosets(codecs[1]);
    bytes sent(up_to(script, 5000)), got(sent.size() + 1);
    random_bits(1).scramble(sent.data(), sent.size());
    source.write(sent);
    source.close();
    std::vector<block> recent;
    size_t count = 0;
    uint16_t slot = 0;
    const auto make = [&](int from, int index, bool feedback, const mcs_entry& mcs) {
        block one{ 1 - from, { slot, index }, &mcs, bytes(mcs.bytes()) };
        ends[from]->make_block(one.place, { feedback, true }, one.payload, &mcs);
        return one;
    };
    const auto take = [&](block one) {
        ends[one.to]->take_block(one.place, one.payload, 62);
    };
    while (script.remaining_bytes() > 0) {
        // A jump makes places come round again.
        slot += up_to(script, 7) > 0 ? 1 : up_to(script, 65535);
        const int from = up_to(script, 1), index = up_to(script, 4);
        const bool feedback = script.ConsumeBool();
        recent.push_back(make(from, index, feedback, some_mcs(script)));
        if (const auto request =
                coset_request::of(static_cast<block_fate>(up_to(script, 7)))) {
            const block& failed = recent.back();
            codecs[failed.to].keep(failed.place, *failed.mcs, failed.payload);
            ends[failed.to]->ask_for(failed.place, *request);
        }
        // As in a slot for the relay, which hears none of it.
        if (bytes payload(700); ends[from]->mcs_for_relay(
                *preset_table(), script.ConsumeBool() ? &some_mcs(script) : nullptr))
            ends[from]->make_block_for_relay({ ++slot, 0 }, payload);
        for (size_t i = up_to(script, 2); i > 0; i--)
            take(recent[recent.size() - 1 - up_to(script, recent.size() - 1)]);
        ends[from]->settle(slot - up_to(script, 40));
        if (script.ConsumeBool())
            count += destination.read(span(got).subspan(count));
        insist(source.confirmed() <= count);
    }
    for (int round = 0; round < 1000 && !source.all_confirmed(); round++) {
        slot++;
        source.mcs_for_relay(*preset_table(), nullptr);
        take(make(0, 0, true, preset_table()->back()));
        count += destination.read(span(got).subspan(count));
        destination.settle(slot);
        take(make(1, 0, true, preset_table()->front()));
    }
    got.resize(count);
    insist(got == sent && source.all_confirmed() && destination.all_delivered());
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    FuzzedDataProvider script(data, size);
    switch (up_to(script, 4)) {
    case 4:
        fuzz_options(script);
        break;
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
