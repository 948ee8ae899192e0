// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/block_format.h"
#include "mac/block_options.h"
#include "mac/tdd_report.h"
#include "mac/tdd_schedule.h"
#include "signals.h"

#include <fstream>
#include <iterator>

using namespace gr::ldpcl;

class link_format_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(link_format_test);
    CPPUNIT_TEST(stored_blocks_are_read_and_written_alike);
    CPPUNIT_TEST(blocks_of_version_1_are_not_misread);
    CPPUNIT_TEST(fates_come_back_as_far_as_they_fit);
    CPPUNIT_TEST(options_that_are_cut_short_end_there);
    CPPUNIT_TEST(a_block_is_read_only_intact_and_in_its_place);
    CPPUNIT_TEST(stored_reports_are_read_and_written_alike);
    CPPUNIT_TEST(reports_come_back);
    CPPUNIT_TEST(reports_clamp_and_refuse);
    CPPUNIT_TEST(a_count_holds_until_the_next);
    CPPUNIT_TEST(counts_reach_the_destination_in_time);
    CPPUNIT_TEST(turns_are_shared_fairly);
    CPPUNIT_TEST_SUITE_END();

    using bytes = std::vector<uint8_t>;
    static constexpr uint32_t stream = 0x12345601;

    static bytes stored(const std::string& name)
    {
        std::ifstream file(LDPCL_STORED "/" + name, std::ios::binary);
        return { std::istreambuf_iterator<char>(file), {} };
    }

    static std::vector<uint16_t> bits_of(const acknowledgement& ack)
    {
        std::vector<uint16_t> all(ack.slots);
        for (int age = 0; age < ack.slots; age++)
            all[age] = ack.fates[age].bits();
        return all;
    }

    static bytes some_options(span<const uint8_t> data)
    {
        bytes options;
        append(coset_piece{ { 4000, 3 }, { 2, true }, true, 250, data.first(9) },
               options);
        append(express_mark{ 0x123456, 1502 }, options);
        return options;
    }

    static auto fields(const link_block& block)
    {
        const acknowledgement ack = block.ack.value_or(acknowledgement{});
        return std::tuple(block.stream,
                          block.names_stream,
                          block.ack.has_value(),
                          ack.stream,
                          ack.delivered,
                          ack.missing,
                          ack.horizon,
                          bits_of(ack),
                          bytes(block.options.begin(), block.options.end()),
                          block.position,
                          bytes(block.data.begin(), block.data.end()),
                          block.last);
    }

    static auto fields(const tdd_report& report)
    {
        return std::tuple(report.reverse,
                          report.end_backoff,
                          report.relay_backoff,
                          report.relayed,
                          report.turns,
                          report.levels.first_hop,
                          report.levels.direct,
                          report.levels.second_hop,
                          report.lateness,
                          report.for_relay,
                          report.planes);
    }

    // Both stored files were written by a separate implementation of the layouts.
    void stored_blocks_are_read_and_written_alike()
    {
        struct sample {
            size_t size;
            block_place place;
            bool named, acknowledges, has_options;
            uint32_t position;
            size_t length;
            bool last;
        };
        acknowledgement ack{ 0xabcdef02, 0xfffffe, 0x000123, 65530, 23, {} };
        std::fill_n(ack.fates.begin(), 21, slot_fates().filled(0, block_fate::arrived));
        ack.fates[20].set(1, block_fate::lost);
        ack.fates[20].set(2, coset_request{ 2, false }.fate());
        ack.fates[20].set(3, coset_request{ 3, true }.fate());
        bytes file = stored("link-blocks-2.bin"), data(617);
        for (size_t i = 0; i < data.size(); i++)
            data[i] = 7 * i + 1;
        const bytes options = some_options(data);
        span<uint8_t> rest(file);
        for (const sample& one :
             { sample{ 62, { 0, 0 }, true, false, false, 0, 0, false },
               sample{ 62, { 15, 0 }, true, true, false, 0x010203, 32, false },
               sample{ 62, { 65535, 4 }, false, false, false, 0xffffff, 54, false },
               sample{ 125, { 4660, 1 }, true, true, true, 77, 40, true },
               sample{ 625, { 300, 3 }, false, false, false, 0x800000, 617, true },
               sample{ 187, { 9, 2 }, false, false, true, 5, 0, true } }) {
            const link_block block{ stream,
                                    one.named,
                                    one.acknowledges ? std::optional(ack) : std::nullopt,
                                    span(options).first(one.has_options ? options.size()
                                                                        : 0),
                                    one.position,
                                    span(data).first(one.length),
                                    one.last };
            bytes written(one.size, 0xff);
            block.write(one.place, written);
            CPPUNIT_ASSERT(rest.size() >= one.size);
            CPPUNIT_ASSERT(span(written) == rest.first(one.size));
            const auto read =
                link_block::read(one.place, one.named ? 0 : stream, rest.first(one.size));
            CPPUNIT_ASSERT(fields(read.value()) == fields(block));
            rest = rest.subspan(one.size);
        }
        CPPUNIT_ASSERT(rest.empty());
    }

    void blocks_of_version_1_are_not_misread()
    {
        bytes file = stored("link-blocks-1.bin");
        CPPUNIT_ASSERT(!link_block::read({ 0, 0 }, stream, span(file).first(62)));
        CPPUNIT_ASSERT(
            !link_block::read({ 65535, 2 }, stream, span(file).subspan(124, 62)));
    }

    void fates_come_back_as_far_as_they_fit()
    {
        random_bits random(2);
        for (int trial = 0; trial < 2000; trial++) {
            acknowledgement sent, heard;
            sent.slots = random.below(acknowledgement::most_slots + 1);
            const int mixed_in_ten = random.below(11);
            for (slot_fates& one : sent.fates)
                one =
                    static_cast<int>(random.below(10)) < mixed_in_ten
                        ? slot_fates(random.below(1 << 15))
                        : slot_fates().filled(
                              0, trial % 2 == 0 ? block_fate::lost : block_fate::arrived);
            const int slots = sent.slots;
            const size_t room = random.below(200);
            sent.shorten_to(room);
            CPPUNIT_ASSERT(sent.size() <= room &&
                           (sent.slots == slots || sent.size() + 2 > room));
            bytes written(sent.size());
            sent.write_fates(written);
            CPPUNIT_ASSERT(heard.read_fates(written) && bits_of(heard) == bits_of(sent));
        }
        CPPUNIT_ASSERT(!acknowledgement().read_fates(bytes{ 7, 128 }));
        CPPUNIT_ASSERT(!acknowledgement().read_fates(bytes(7, 127))); // 112 slots
    }

    void options_that_are_cut_short_end_there()
    {
        const bytes data(9, 3), all = some_options(data);
        for (size_t size = 0; size <= all.size(); size++) {
            span<const uint8_t> rest = span(all).first(size);
            const auto first = block_option::next(rest),
                       second = block_option::next(rest);
            CPPUNIT_ASSERT_EQUAL(size >= 16, first.has_value());
            CPPUNIT_ASSERT_EQUAL(size == 23, second.has_value());
            if (!first || !second)
                continue;
            const coset_piece piece = first->piece.value();
            CPPUNIT_ASSERT((piece.place == block_place{ 4000, 3 }) && piece.for_relay);
            CPPUNIT_ASSERT(piece.request.planes == 2 && piece.request.after_relay);
            CPPUNIT_ASSERT(piece.offset == 250 && piece.bytes == span(data));
            const express_mark mark = second->mark.value();
            CPPUNIT_ASSERT(mark.position == 0x123456 && mark.after == 1502);
        }
    }

    void a_block_is_read_only_intact_and_in_its_place()
    {
        const bytes data(20, 5);
        bytes sent(62);
        link_block{ stream, false, std::nullopt, {}, 9, data }.write({ 700, 1 }, sent);
        const auto reads = [](block_place place, std::optional<uint32_t> of, bytes copy) {
            return link_block::read(place, of, copy).has_value();
        };
        CPPUNIT_ASSERT(reads({ 700, 1 }, stream, sent));
        CPPUNIT_ASSERT(!reads({ 701, 1 }, stream, sent));
        CPPUNIT_ASSERT(!reads({ 700, 2 }, stream, sent));
        CPPUNIT_ASSERT(!reads({ 700, 1 }, stream + 1, sent));
        CPPUNIT_ASSERT(!reads({ 700, 1 }, std::nullopt, sent));
        for (size_t bit = 0; bit < 8 * sent.size(); bit++) {
            bytes damaged = sent;
            damaged[bit / 8] ^= 1 << bit % 8;
            CPPUNIT_ASSERT(!reads({ 700, 1 }, stream, damaged));
        }
        while (!sent.empty()) {
            sent.pop_back();
            CPPUNIT_ASSERT(!reads({ 700, 1 }, stream, sent));
        }
    }

    void stored_reports_are_read_and_written_alike()
    {
        constexpr auto none = std::nullopt;
        const std::vector<tdd_report> reports = {
            { false, 0, 0, false, 1, {}, none },
            { true, 9, 3, true, 15, { none, 7.5, 31 }, none },
            { false, 0, 15, false, 8, { 53.5, -9.5, 20 }, none }, // the relay's, from
                                                                  // here
            { true, 0, 1, false, 2, { 18.5, none, 12 }, none },
            { false, 0, 2, false, 4, {}, -37 }
        };
        const bytes file = stored("link-reports-1.bin");
        CPPUNIT_ASSERT_EQUAL(4 * reports.size(), file.size());
        for (size_t i = 0; i < reports.size(); i++) {
            uint32_t word = 0;
            for (size_t byte = 0; byte < 4; byte++)
                word |= uint32_t{ file[4 * i + byte] } << 8 * byte;
            CPPUNIT_ASSERT_EQUAL(uint64_t{ word }, reports[i].pack(i >= 2));
            CPPUNIT_ASSERT(fields(tdd_report::unpack(word, i >= 2).value()) ==
                           fields(reports[i]));
        }
        tdd_report asking;
        asking.for_relay = true;
        asking.planes = 2;
        CPPUNIT_ASSERT_EQUAL(uint64_t{ 0x1'0000'0042 }, asking.pack(false));
        CPPUNIT_ASSERT_EQUAL(uint64_t{ 0x2'0000'0042 }, asking.pack(true));
    }

    void reports_come_back()
    {
        random_bits random(1);
        const auto level = [&] {
            return random.below(5) > 0 ? std::optional(random.below(127) / 2.0 - 9.5)
                                       : std::nullopt;
        };
        for (int trial = 0; trial < 3000; trial++) {
            const bool from_relay = trial % 3 > 0;
            tdd_report sent;
            sent.reverse = random.below(2) == 1;
            sent.relay_backoff = random.below(16);
            sent.turns = 1 + random.below(15);
            sent.planes = from_relay ? random.below(4) : 0;
            if (!from_relay) {
                sent.for_relay = random.below(2) == 1;
                sent.end_backoff = random.below(16);
                sent.relayed = random.below(2) == 1;
                sent.levels = { std::nullopt, level(), level() };
            } else if (trial % 3 == 1) {
                sent.levels = { level(), level(), level() };
            } else {
                sent.lateness = static_cast<int>(random.below(2048)) - 1024;
            }
            const auto heard = tdd_report::unpack(sent.pack(from_relay), from_relay);
            CPPUNIT_ASSERT(fields(heard.value()) == fields(sent));
        }
    }

    void reports_clamp_and_refuse()
    {
        tdd_report sent;
        const auto heard = [&] {
            return tdd_report::unpack(sent.pack(true), true).value();
        };
        sent.levels = { 90, -40, 12.3 };
        CPPUNIT_ASSERT_EQUAL(53.5, heard().levels.first_hop.value());
        CPPUNIT_ASSERT_EQUAL(-9.5, heard().levels.direct.value());
        CPPUNIT_ASSERT_EQUAL(12.5, heard().levels.second_hop.value());
        sent.levels.direct = NAN;
        CPPUNIT_ASSERT(!heard().levels.direct);
        sent.lateness = 5000;
        CPPUNIT_ASSERT_EQUAL(1023, heard().lateness.value());
        sent.lateness = -5000;
        CPPUNIT_ASSERT_EQUAL(-1024, heard().lateness.value());
        // A fixed plan's two kinds, and one with no turns.
        for (const uint32_t word : { 0xfffffffcU, 0xfffffffdU, 0xfffffc3fU })
            CPPUNIT_ASSERT(!tdd_report::unpack(word, false) &&
                           !tdd_report::unpack(word, true));
    }

    void a_count_holds_until_the_next()
    {
        tdd_schedule schedule(16);
        CPPUNIT_ASSERT(!schedule.is_reverse(14) && schedule.is_reverse(15));
        schedule.announce(65440, 3, false); // for the period from 65,504
        schedule.announce(65499, 9, false); // for that from 16
        for (int slot = 65504; slot < 65536 + 2000; slot++) {
            const int count = slot < 65536 + 16 ? 3 : 9, place = slot % 16;
            CPPUNIT_ASSERT_EQUAL(place >= 16 - count, schedule.is_reverse(slot));
            CPPUNIT_ASSERT_EQUAL(slot / 16 != 4096 || place < 7 || place >= 13,
                                 schedule.can_relay(slot));
        }
    }

    // It hears only the relay's copy of each period's first slot, and sends its lead
    // ahead.
    void counts_reach_the_destination_in_time()
    {
        for (const int delay : { 4, 8, 16, 32, 64, 128 }) {
            const int period = turn_period(delay), lead = delay < 16 ? delay : delay - 1;
            tdd_schedule source(delay), destination(delay);
            const auto count_in = [=](int slot) {
                return 1 + random_bits(slot).below(period - 1);
            };
            for (int now = 64000; now < 68000; now++) {
                if ((now + delay) % period == 0)
                    source.announce(now + delay, count_in(now + delay), false);
                if (now % period == 0)
                    destination.announce(now, count_in(now - delay), true);
                if (now < 65000)
                    continue;
                for (const int slot : { now, now + lead }) {
                    CPPUNIT_ASSERT_EQUAL(source.is_reverse(slot),
                                         destination.is_reverse(slot));
                    CPPUNIT_ASSERT_EQUAL(source.can_relay(slot),
                                         destination.can_relay(slot));
                }
            }
        }
    }

    void turns_are_shared_fairly()
    {
        for (int forward = 1; forward < 16; forward++)
            for (int reverse = 1; reverse < 16; reverse++) {
                const int given = share_turns(forward, reverse);
                ASSERT_BETWEEN(std::min(reverse, 8), given, reverse);
                ASSERT_BETWEEN(std::min(forward, 8), 16 - given, 15);
                CPPUNIT_ASSERT(given == reverse || 16 - given <= forward);
            }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(link_format_test);
