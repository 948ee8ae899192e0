// SPDX-License-Identifier: GPL-3.0-or-later
#include "link_traffic.h"
#include "mac/coordinator.h"
#include "mac/mac_end.h"

#include <deque>

using namespace gr::ldpcl;

namespace {

//! Two terminals that cannot hear each other, and their relay, slot by slot. A word is
//! decoded if its SNR is enough.
class two_way_model
{
public:
    two_way_model(link_mode mode, int delay, uint64_t seed, uint64_t length)
        : streams{ byte_traffic(length), byte_traffic(length / 2) },
          d_plan(mac_plan_of(link_plan(2e6, delay, 4, false, mode))),
          d_relay(d_plan),
          d_random(seed),
          d_pipes{ block_pipe(2 * seed), block_pipe(2 * seed + 1) },
          d_now(65'000 + d_random.below(500))
    {
        for (const int side : { 0, 1 })
            ends.emplace_back(d_plan, side == 0, traffic::both_ways, side + 1);
    }

    bool is_finished() const { return ends[0].is_finished() && ends[1].is_finished(); }

    void run(int slots)
    {
        for (int i = 0; i < slots && !is_finished(); i++, d_now++, elapsed++) {
            relay();
            for (const int side : { 0, 1 })
                if (!ends[side].is_finished())
                    drive(side);
            at(d_now) = {};
        }
    }

    std::deque<mac_end> ends;
    std::array<byte_traffic, 2> streams;
    double hop_db = 26, degrees = 0.5;
    mishaps odds;
    double lost_reports = 0, damaged_reports = 0;
    int elapsed = 0, summed = 0;

private:
    struct burst {
        grant what;
        std::map<int, std::vector<uint8_t>> blocks;
    };
    struct slot {
        std::array<std::optional<burst>, 2> ends, forwarded;
        std::optional<relay_report> relay;
    };

    slot& at(int64_t time) { return d_air[time % d_air.size()]; }
    bool is_read() { return hop_db > 0 && !happens(lost_reports, d_random); }
    uint64_t perhaps_damaged(uint64_t bits)
    {
        return happens(damaged_reports, d_random) ? d_random() : bits;
    }

    void relay()
    {
        std::array<std::optional<burst>, 2> heard = at(d_now).ends;
        for (const int side : { 0, 1 })
            if (heard[side] && is_read())
                d_relay.hear(
                    side,
                    d_now,
                    terminal_report::unpack(perhaps_damaged(heard[side]->what.report)),
                    hop_db,
                    static_cast<int>(heard[side]->blocks.size()));
            else
                heard[side].reset();
        const double sum_db =
            -db(std::pow(10, -hop_db / 10) + std::pow(degrees * M_PI / 180, 2) / 2);
        const bool both = heard[0] && heard[1];
        if (both)
            d_relay.hear_alignment({ sum_db, degrees, { 0, 0 } });
        const bool sums = both && !heard[0]->blocks.empty() && !heard[1]->blocks.empty();
        summed += sums ? 1 : 0;
        for (std::optional<burst>& one : heard)
            if (one && (sums ? sum_db : hop_db) < one->what.setting.mcs->whole_db - 0.5)
                one->blocks.clear();
        slot& later = at(d_now + d_plan.delay);
        later.forwarded = heard;
        later.relay = d_relay.answer(d_now);
    }

    void drive(int side)
    {
        mac_end& self = ends[side];
        self.set_time(1.0 * elapsed * d_plan.slot_length / d_plan.sample_rate);
        streams[side].feed(self.streams());
        const slot& now = at(d_now);
        const auto report =
            now.relay && is_read()
                ? std::optional(perhaps_damaged(now.relay->pack(*d_plan.table)))
                : std::nullopt;
        if (const std::optional<burst>& other = now.forwarded[1 - side];
            report && self.policy().accepts(true, *report)) {
            self.hear({ static_cast<uint16_t>(d_now),
                        true,
                        *report,
                        { hop_db - now.relay->backoff * tdd_report::relay_step_db },
                        other && other->what.ends });
            for (const auto& [index, payload] : other.value_or(burst{}).blocks)
                d_pipes[side].put(d_now,
                                  { static_cast<uint16_t>(d_now - d_plan.delay), index },
                                  payload,
                                  odds);
        }
        d_pipes[side].deliver(d_now, [&](block_place place, span<uint8_t> payload) {
            self.hear_block(place, payload);
        });
        streams[1 - side].drain(self.streams());
        self.settle(d_now);

        const int64_t time = d_now + d_plan.delay - 1;
        const auto turn = self.begin_slot(time, true);
        if (!turn)
            return;
        burst& sent = at(time).ends[side].emplace(burst{ *turn, {} });
        for (int index = turn->first_block;
             index < d_plan.slot_blocks && turn->words && !turn->ends;
             index++)
            if (std::vector<uint8_t> payload(turn->setting.mcs->bytes());
                self.make_block({ static_cast<uint16_t>(time), index }, payload))
                sent.blocks[index] = payload;
    }

    mac_plan d_plan;
    coordinator d_relay;
    random_bits d_random;
    std::array<block_pipe, 2> d_pipes;
    std::vector<slot> d_air = std::vector<slot>(256);
    int64_t d_now;
};

} // namespace

class sum_policy_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(sum_policy_test);
    CPPUNIT_TEST(reports_have_their_stated_bits);
    CPPUNIT_TEST(it_sums_while_the_terminals_line_up);
    CPPUNIT_TEST(no_words_are_ordered_before_the_direct_link_can_be_known);
    CPPUNIT_TEST(forced_sums_that_fail_time_out);
    CPPUNIT_TEST(both_streams_arrive_through_mishaps_and_changes_of_mode);
    CPPUNIT_TEST(a_cut_at_any_moment_claims_nothing_untrue);
    CPPUNIT_TEST(ends_of_different_kinds_say_so);
    CPPUNIT_TEST(memory_is_flat);
    CPPUNIT_TEST_SUITE_END();

    static void finish(two_way_model& link, int slots)
    {
        link.run(slots);
        for (const int side : { 0, 1 }) {
            CPPUNIT_ASSERT_EQUAL(std::string(), link.ends[side].status().failure);
            CPPUNIT_ASSERT_EQUAL(link.streams[side].length, link.streams[side].read);
            CPPUNIT_ASSERT_EQUAL(link.streams[side].length,
                                 link.ends[side].status().confirmed_bytes);
            CPPUNIT_ASSERT(link.ends[side].status().complete);
        }
        CPPUNIT_ASSERT(link.is_finished());
    }

    void reports_have_their_stated_bits()
    {
        const mcs_table& table = *preset_table();
        const relay_report relay{
            { 3, { &table[5], true, 9 } }, { 22, 31 }, 2, 20.5, 4, {}
        };
        const uint64_t bits = 3 | 1 << 2 | 5 << 3 | 9 << 9 | 22 << 13 | 31 << 18 |
                              2 << 23 | uint64_t{ 61 } << 28 | uint64_t{ 37 } << 35;
        CPPUNIT_ASSERT_EQUAL(bits, relay.pack(table));
        CPPUNIT_ASSERT_EQUAL(bits, relay_report::unpack(bits, table).value().pack(table));
        CPPUNIT_ASSERT(!relay_report::unpack(63 << 3, table));
        const uint64_t other = 41 | 15 << 14 | 5 << 18 | 3 << 21 | 1 << 25;
        CPPUNIT_ASSERT_EQUAL(other, (terminal_report{ 10.5, {}, 15, 5, 3, true }).pack());
        CPPUNIT_ASSERT_EQUAL(other, terminal_report::unpack(other).pack());
    }

    void it_sums_while_the_terminals_line_up()
    {
        two_way_model link(link_mode::automatic, 16, 1, UINT64_MAX);
        for (const double degrees : { 0.5, 40.0, 2.0, 90.0 }) {
            link.degrees = degrees;
            link.run(1000);
            link.summed = 0;
            const uint64_t before = link.streams[0].read + link.streams[1].read;
            link.run(320);
            CPPUNIT_ASSERT_EQUAL(degrees < 10 ? 320 : 0, link.summed);
            CPPUNIT_ASSERT_EQUAL(degrees < 10, link.ends[1].status().summing);
            // 26 dB carries 3.5 or 4 bits a dimension: 437 or 500 bytes in a block.
            const auto moved = link.streams[0].read + link.streams[1].read - before;
            ASSERT_BETWEEN(380, moved / (degrees < 10 ? 3200.0 : 1600.0), 500);
            ASSERT_BETWEEN(
                0.9, link.ends[0].policy().alignment_deg().value() / degrees, 1.1);
        }
    }

    //! Of the first order, where both terminals are heard from slot 10 on.
    static int first_order(std::optional<double> direct_db)
    {
        coordinator relay(mac_plan_of(link_plan(2e6, 16, 3, false, link_mode::sum)));
        for (int number = 0;; number++) {
            for (int side = 0; side < 2 && number >= 10; side++)
                relay.hear(side, number, { direct_db, 26 }, 26, 0);
            if (number == 100 || relay.answer(number).order.senders != 0)
                return number;
        }
    }

    // Periods are planned in slots 1, 17 and 33.
    void no_words_are_ordered_before_the_direct_link_can_be_known()
    {
        CPPUNIT_ASSERT_EQUAL(17, first_order(10));
        CPPUNIT_ASSERT_EQUAL(33, first_order(std::nullopt));
    }

    void forced_sums_that_fail_time_out()
    {
        two_way_model link(link_mode::sum, 16, 2, 1'000'000);
        link.degrees = 120;
        link.run(5000);
        CPPUNIT_ASSERT_EQUAL(std::string("the link was down for 4 s"),
                             link.ends[0].status().failure);
    }

    void both_streams_arrive_through_mishaps_and_changes_of_mode()
    {
        for (int seed = 0; seed < 12; seed++) {
            two_way_model link(
                link_mode::automatic, 16 << seed % 3, seed, seed == 0 ? 0 : 1'500'000);
            link.odds = rough;
            link.lost_reports = 0.05;
            link.damaged_reports = 0.01;
            random_bits random(seed, 2);
            for (int scene = 0; scene < 8; scene++) {
                link.hop_db = scene % 3 == 2 ? -50.0 : 15 + random.below(20);
                link.degrees = random.below(2) * 30;
                link.run(1 + random.below(500));
            }
            finish(link, 60'000);
        }
    }

    void a_cut_at_any_moment_claims_nothing_untrue()
    {
        int completed = 0, failed = 0;
        for (int cut = 150; cut < 450; cut += 7) {
            two_way_model link(link_mode::sum, 16, cut, 180'000);
            link.run(cut);
            link.hop_db = -50;
            link.run(2500);
            CPPUNIT_ASSERT(link.is_finished());
            for (const mac_end& end : link.ends) {
                const bool whole =
                    link.streams[0].read == 180'000 && link.streams[1].read == 90'000;
                CPPUNIT_ASSERT(end.status().complete ? whole
                                                     : !end.status().failure.empty());
                (end.status().complete ? completed : failed)++;
            }
        }
        CPPUNIT_ASSERT(completed > 10 && failed > 10);
    }

    void ends_of_different_kinds_say_so()
    {
        connection tunnel(1, traffic::packets);
        mac_end end(mac_plan_of(link_plan(2e6, 16, 10, false, link_mode::sum)),
                    true,
                    traffic::both_ways,
                    2);
        std::vector<uint8_t> payload(62);
        tunnel.make_block({}, { true, true }, payload);
        end.hear_block({}, payload);
        end.set_time(0);
        CPPUNIT_ASSERT(end.is_finished());
        CPPUNIT_ASSERT_EQUAL(
            std::string("the other end carries packets, not bytes both ways"),
            end.status().failure);
    }

    void memory_is_flat()
    {
        two_way_model link(link_mode::automatic, 16, 3, UINT64_MAX);
        link.hop_db = 12;
        link.odds.lost = 0.02;
        assert_flat_heap([&](int slots) { link.run(slots); });
        CPPUNIT_ASSERT(link.streams[1].read > 1 << 24);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(sum_policy_test);
