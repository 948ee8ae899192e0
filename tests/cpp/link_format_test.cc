// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/block_format.h"
#include "mac/tdd_report.h"
#include "mac/tdd_schedule.h"
#include "signals.h"

#include <fstream>
#include <iterator>

using namespace gr::ldpcl;

class link_format_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(link_format_test);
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
                          report.lateness);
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
            CPPUNIT_ASSERT(word == reports[i].pack(i >= 2));
            CPPUNIT_ASSERT(fields(tdd_report::unpack(word, i >= 2).value()) ==
                           fields(reports[i]));
        }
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
            if (!from_relay) {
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

    // It hears only the relay's copy of each period's first slot, and sends D - 1 ahead.
    void counts_reach_the_destination_in_time()
    {
        for (const int delay : { 16, 32, 64, 128 }) {
            tdd_schedule source(delay), destination(delay);
            const auto count_in = [](int slot) {
                return 1 + random_bits(slot).below(15);
            };
            for (int now = 64000; now < 68000; now++) {
                if ((now + delay) % 16 == 0)
                    source.announce(now + delay, count_in(now + delay), false);
                if (now % 16 == 0)
                    destination.announce(now, count_in(now - delay), true);
                if (now < 65000)
                    continue;
                for (const int slot : { now, now + delay - 1 }) {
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
