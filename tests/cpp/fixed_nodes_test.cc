// SPDX-License-Identifier: GPL-3.0-or-later
#include "antenna.h"
#include "lattice/codebook_impl.h"
#include "node/advice.h"
#include "node/destination_node.h"
#include "node/preset_table.h"
#include "node/relay_node.h"
#include "node/source_node.h"
#include "signals.h"

#include <deque>

using namespace gr::ldpcl;

class fixed_nodes_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(fixed_nodes_test);
    CPPUNIT_TEST(both_receivers_follow_each_slots_words);
    CPPUNIT_TEST(a_source_keeps_to_its_length);
    CPPUNIT_TEST(the_presets_needs_are_near_the_codebooks);
    CPPUNIT_TEST(a_level_report_keeps_a_quarter_db);
    CPPUNIT_TEST_SUITE_END();

    struct block {
        split::sptr words;
        std::vector<int32_t> point;
    };

    //! Each slot has the next of \p splits. Returns the blocks that went out.
    static std::deque<block>
    send(const radio_plan& plan, const std::vector<split::sptr>& splits, antenna& out)
    {
        source_node source(plan);
        std::deque<block> sent;
        for (size_t slot = 0; slot < 3 * splits.size();) {
            const split::sptr& words = splits[slot % splits.size()];
            source.use(words);
            std::vector<int32_t> points, point(1000);
            for (int i = 0; i < source.room(); i++) {
                impl(*words->book()).typical_points()(sent.size(), point.data());
                points.insert(points.end(), point.begin(), point.end());
                sent.push_back({ words, point });
            }
            out.send(source.send(points));
            slot += points.empty() ? 0 : 1;
        }
        for (int slot = 0; slot < plan.delay + 8; slot++)
            out.send(source.send_end());
        return sent;
    }

    // The direct link is too weak for the faster presets, which so need the relay's word.
    static void follow(int waveform)
    {
        std::vector<split::sptr> splits;
        for (const auto& [preset, name] : { std::pair{ "dprime-1000", "coset:4" },
                                            { "rate-1.0", "whole" },
                                            { "rate-3.0", "shaped:4" },
                                            { "rate-3.0", "coset:4" },
                                            { "rate-2.0", "coset:2" },
                                            { "dprime-1000", "whole" },
                                            { "rate-0.5", "whole" },
                                            { "rate-4.0", "coset:8" } })
            splits.push_back(split::make(codebook::preset(preset), name));
        const radio_plan plan(splits[0]->book(), "coset:4", 5, 2e6, 0, waveform);
        antenna source, forwarded;
        std::deque<block> due = send(plan, splits, source);
        const uint64_t count = due.size();

        relay_node relay(plan, 0);
        destination_node destination(plan);
        gaussian_source random(1);
        constexpr size_t piece = 1000;
        const double noise = 0.15 * 0.15 * slot_layout(waveform, 1000).concentration() *
                             1e-4; // 40 dB under a resource element
        for (size_t at = 0; at < source.sent.size(); at += piece) {
            std::vector<complex> heard = random.values(piece, noise);
            source.add_to(heard, at, 0.5f);
            forwarded.add_to(heard, at, 1);
            CPPUNIT_ASSERT_EQUAL(piece, relay.samples().append(heard.data(), piece));
            while (const auto parts = relay.step())
                forwarded.send(*parts);

            heard = random.values(piece, noise);
            source.add_to(heard, at, 0.05f);
            forwarded.add_to(heard, at, 1.5f);
            CPPUNIT_ASSERT_EQUAL(piece,
                                 destination.samples().append(heard.data(), piece));
            while (const auto got = destination.next_block()) {
                CPPUNIT_ASSERT(!due.empty());
                const block& next = due.front();
                const split& words = *got->codec->split;
                CPPUNIT_ASSERT_EQUAL(next.words->book()->name(), words.book()->name());
                CPPUNIT_ASSERT_EQUAL(next.words->name(), words.name());
                CPPUNIT_ASSERT_EQUAL(next.words->book()->name() == plan.book->name(),
                                     destination.table().foreign(*got->codec).empty());
                CPPUNIT_ASSERT(digits(next.words, next.point) ==
                               digits(next.words, got->point));
                due.pop_front();
            }
        }
        CPPUNIT_ASSERT_EQUAL(count, relay.status(2e6).blocks);
        const radio_status status = destination.status(2e6);
        CPPUNIT_ASSERT_EQUAL(count, status.blocks);
        CPPUNIT_ASSERT(status.ended && status.failed_blocks == 0 &&
                       status.direct_blocks < count / 2);
    }

    static std::vector<uint8_t> digits(const split::sptr& words,
                                       span<const int32_t> point)
    {
        std::vector<uint8_t> all(point.size());
        words->book()->index(point.data(), all.data(), 1);
        return all;
    }

    void both_receivers_follow_each_slots_words()
    {
        follow(2);
        follow(1);
    }

    void a_source_keeps_to_its_length()
    {
        source_node source(radio_plan(codebook::preset("dprime-1000")));
        CPPUNIT_ASSERT_THROW(
            source.use(split::make(codebook::preset("dprime-5000"), "whole")),
            std::invalid_argument);
    }

    // They are within 1 dB, but for rate-2.5, which needs a little more.
    void the_presets_needs_are_near_the_codebooks()
    {
        for (const rate_preset& one : rate_presets) {
            if (!one.is_advised)
                continue;
            const auto book = codebook::preset(one.name);
            for (const int q : { 0, 2, 4 }) {
                const double rate = one.rate;
                if (q >= std::exp2(rate - 0.25)) // the advice never names such a split
                    continue;
                const word_needs guessed = word_needs::of_rate(rate, q),
                                 real = word_needs::of(split_codec(split::make(
                                     book,
                                     q > 0 ? "coset:" + std::to_string(q) : "whole")));
                ASSERT_BETWEEN(-1.1, guessed.resolution - real.resolution, 1);
                CPPUNIT_ASSERT_EQUAL(q > 0, guessed.vestigial.has_value());
                if (q > 0)
                    ASSERT_BETWEEN(
                        -1.4, guessed.vestigial.value() - real.vestigial.value(), 1);
            }
        }
    }

    void a_level_report_keeps_a_quarter_db()
    {
        CPPUNIT_ASSERT_EQUAL(1U + 4 * 121, level_report(20.3));
        for (const auto& [said, read] :
             { std::pair{ 20.3, 20.25 }, { -40.0, -10.0 }, { 90.0, 53.75 } })
            CPPUNIT_ASSERT_EQUAL(read, reported_level(level_report(said)).value());
        CPPUNIT_ASSERT(!reported_level(0));
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(fixed_nodes_test);
