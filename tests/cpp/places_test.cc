// SPDX-License-Identifier: GPL-3.0-or-later
#include "helpers.h"
#include "node/block_ledger.h"
#include "node/port_node.h"
#include "node/source_node.h"

#include <thread>

using namespace gr::ldpcl;

class places_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(places_test);
    CPPUNIT_TEST(slots_are_counted_past_their_numbers);
    CPPUNIT_TEST(a_new_stream_is_told_from_a_shifted_one);
    CPPUNIT_TEST(the_ledger_counts_the_blocks_of_unheard_slots);
    CPPUNIT_TEST(a_relay_awaits_its_last_block_whatever_its_lag);
    CPPUNIT_TEST(a_relays_two_threads_pass_each_cue_in_time);
    CPPUNIT_TEST_SUITE_END();

    const radio_plan d_plan{ codebook::preset("cube-1000"), "", 4 };

    double start_of(int64_t slot) const
    {
        constexpr double slow = 1 + 20e-6;
        return static_cast<double>(slot) * d_plan.slot_length * slow;
    }

    void slots_are_counted_past_their_numbers()
    {
        slot_counter counter(d_plan);
        for (const int64_t slot : { 3, 4, 65'535, 65'536, 65'540, 196'610, 400'000 }) {
            const auto [counted, restarted] =
                counter.follow(static_cast<uint16_t>(slot), start_of(slot));
            CPPUNIT_ASSERT_EQUAL(slot, counted);
            CPPUNIT_ASSERT(!restarted);
        }
    }

    void a_new_stream_is_told_from_a_shifted_one()
    {
        for (const int64_t last : { 100, 40'000, 70'000 }) {
            slot_counter counter(d_plan);
            counter.follow(0, 0);
            counter.follow(static_cast<uint16_t>(last), start_of(last));
            const auto shifted =
                counter.follow(static_cast<uint16_t>(last - 5), start_of(last + 1));
            CPPUNIT_ASSERT(!shifted.restarted && shifted.slot == last - 5);
            const auto anew = counter.follow(2, start_of(last + 500));
            CPPUNIT_ASSERT(anew.restarted && anew.slot == 2);
        }
    }

    void the_ledger_counts_the_blocks_of_unheard_slots()
    {
        const source_schedule schedule(d_plan);
        block_ledger ledger(d_plan);
        random_bits random(1);
        size_t sent = 0, placed = 0;
        for (int64_t slot = 0, silence = 40; slot < 140'000; slot++) {
            const size_t blocks = schedule.idles(slot) ? 0 : d_plan.slot_blocks;
            sent += blocks;
            if (silence-- > 0)
                continue;
            silence = random.below(20) == 0 ? random.below(300) : 0;
            const control what{ from_source,
                                blocks > 0 ? content::word : content::idle,
                                static_cast<uint8_t>((1 << blocks) - 1),
                                static_cast<uint16_t>(slot) };
            ledger.note(start_of(slot), &what, nullptr, 2);
            if (const size_t index = random.below(4); index < blocks) {
                placed += ledger.lost_before(what.number, index).value() + 1;
                CPPUNIT_ASSERT_EQUAL(sent - blocks + index + 1, placed);
            }
            placed += ledger.expire();
        }
        CPPUNIT_ASSERT(placed > 400'000);
    }

    void a_relay_awaits_its_last_block_whatever_its_lag()
    {
        const int64_t blocks = d_plan.slot_blocks, heard = 40;
        for (int64_t lag = d_plan.delay * blocks; lag < (d_plan.delay + 3) * blocks;
             lag++) {
            cue_queue cues(d_plan);
            cues.set_taken(true);
            cues.front(lag);
            relay_cue cue;
            cue.where.emplace();
            cue.what.holds = content::end;
            cue.heard = heard;
            for (cue.place = heard; cue.place < heard + 2 * d_plan.delay; cue.place++) {
                cues.post(cue);
                const int64_t first = cue.place * blocks;
                CPPUNIT_ASSERT_EQUAL(
                    std::clamp<int64_t>(heard * blocks + lag - first, 0, blocks),
                    cues.front(lag).value().coming);
                cues.pop();
            }
        }
    }

    void a_relays_two_threads_pass_each_cue_in_time()
    {
        relay_loop loop(d_plan, 0);
        cue_queue cues(d_plan);
        cues.set_taken(true);
        std::vector<int64_t> places;
        std::thread sending([&] {
            while (!cues.is_finished()) {
                cues.await_cue();
                if (const auto turn = cues.front(INT32_MAX)) {
                    if (const auto where = turn->cue.where; where && !turn->overdue) {
                        loop.with([&](auto& /*echo*/, auto& sender) {
                            return sender.send(turn->cue.what, *where);
                        });
                        places.push_back(turn->cue.place);
                    }
                    cues.pop();
                }
            }
        });
        source_node source(d_plan);
        port_node relay(d_plan, &loop);
        const slot_layout layout(2, d_plan.book->n());
        std::vector<std::byte> record(slot_record::size(layout));
        for (int slot = 0; slot < 100; slot++) {
            for (const burst_part& part : source.send_words(0))
                relay.samples().append(part.samples.data(), part.samples.size());
            while (relay.next({ layout, record.data() })) {
                if (const auto cue = relay.take_cue())
                    cues.post(*cue);
                while (cues.is_full())
                    cues.await_room();
            }
        }
        cues.set_open(false);
        sending.join();
        CPPUNIT_ASSERT(places.size() >= 98);
        for (size_t slot = 0; slot < places.size(); slot++)
            CPPUNIT_ASSERT_EQUAL(static_cast<int64_t>(slot) + d_plan.delay -
                                     source_schedule(d_plan).opening,
                                 places[slot]);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(places_test);
