// SPDX-License-Identifier: GPL-3.0-or-later
#include "antenna.h"
#include "base/job_ring.h"
#include "blocks/pace_meter.h"
#include "lattice/codebook_impl.h"
#include "node/destination_node.h"
#include "node/relay_node.h"
#include "node/source_node.h"

#include <future>

namespace {

//! A fixed plan's three nodes, near the levels at which blocks are lost. The source fades
//! out for a while, and both receivers are jammed now and then.
struct rough_run {
    rough_run(int delay, int threads)
        : plan(codebook::preset("dprime-1000"), "", delay),
          relay(plan, 0, threads),
          destination(plan, lost_blocks::guess, threads)
    {
        const antenna source = send();
        // The relay must hear what it sent D slots ago.
        const size_t piece = std::max(delay - 2, 1) * plan.slot_length / 2;
        for (size_t at = 0; at < source.sent.size(); at += piece) {
            feed(relay, heard(source, at, piece, 0.115f, 0.3f), [&] {
                while (const auto parts = relay.step())
                    forwarded.send(*parts);
            });
            feed(destination, heard(source, at, piece, 0.026f, 0.5f), [&] {
                while (const auto block = destination.next_block()) {
                    got.push_back(block->decoded ? 1 : 0);
                    got.insert(got.end(),
                               block->point.begin(),
                               block->point.end() - (block->decoded || block->guessed
                                                         ? 0
                                                         : block->point.size()));
                }
            });
        }
    }

    antenna send() const
    {
        source_node source(plan);
        antenna out;
        std::vector<int32_t> points(1000 * plan.slot_blocks);
        for (int slot = 0; slot < slots; slot++) {
            for (int block = 0; block < source.room(); block++)
                impl(*plan.book)
                    .typical_points()(3 * slot + block, &points[1000 * block]);
            out.send(source.send(span(points).first(1000 * source.room())));
        }
        std::fill_n(&out.sent[200 * plan.slot_length], 3 * plan.slot_length, 0);
        return out;
    }

    std::vector<complex>
    heard(const antenna& source, size_t at, size_t count, float direct, float relayed)
    {
        const double noise = 0.15 * 0.15 * slot_layout(2, 1000).concentration() * 1e-4;
        const bool jammed = at / plan.slot_length % 100 > 89;
        std::vector<complex> all = random.values(count, noise * (jammed ? 2.5 : 1));
        source.add_to(all, at, direct);
        forwarded.add_to(all, at, relayed);
        return all;
    }

    static constexpr int slots = 330;
    radio_plan plan;
    relay_node relay;
    destination_node destination;
    gaussian_source random{ 1 };
    antenna forwarded;
    std::vector<int32_t> got;
};

} // namespace

class threads_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(threads_test);
    CPPUNIT_TEST(jobs_run_side_by_side_and_come_back_in_order);
    CPPUNIT_TEST(a_jobs_error_reaches_the_owner);
    CPPUNIT_TEST(fixed_nodes_give_the_same_output_on_any_number);
    CPPUNIT_TEST(a_node_reads_ahead_only_while_samples_wait);
    CPPUNIT_TEST(a_slow_node_is_told_from_a_stalled_one);
    CPPUNIT_TEST_SUITE_END();

    // The first job cannot end before the second has begun.
    void jobs_run_side_by_side_and_come_back_in_order()
    {
        worker_pool pool(2, {});
        std::promise<void> begun;
        std::array<size_t, 2> workers{};
        job_ring jobs(pool, 3, [&](size_t lane, size_t worker) {
            workers.at(lane) = worker;
            if (lane == 0)
                begun.get_future().wait();
            else
                begun.set_value();
        });
        for (const bool has_work : { true, true, false })
            jobs.push(has_work);
        CPPUNIT_ASSERT(jobs.full());
        for (const size_t lane : { 0, 1, 2 })
            CPPUNIT_ASSERT_EQUAL(lane, jobs.pop());
        CPPUNIT_ASSERT(jobs.empty() && workers[0] + workers[1] == 1);
    }

    void a_jobs_error_reaches_the_owner()
    {
        worker_pool pool(3, {});
        job_ring jobs(pool, 2, [](size_t lane, size_t /*worker*/) {
            require(lane == 1, "lane 0");
        });
        jobs.push();
        jobs.push();
        CPPUNIT_ASSERT_THROW(jobs.pop(), std::invalid_argument);
        CPPUNIT_ASSERT_EQUAL(size_t{ 1 }, jobs.pop());
    }

    void fixed_nodes_give_the_same_output_on_any_number()
    {
        for (const int delay : { 3, 20 }) {
            const rough_run alone(delay, 1);
            for (const radio_status& status :
                 { alone.relay.status(2e6), alone.destination.status(2e6) })
                CPPUNIT_ASSERT(status.blocks > 500 && status.failed_blocks > 10);
            for (const int threads : { 2, 5 }) {
                const rough_run shared(delay, threads);
                CPPUNIT_ASSERT(shared.forwarded.sent == alone.forwarded.sent);
                CPPUNIT_ASSERT(shared.got == alone.got);
            }
        }
    }

    void a_node_reads_ahead_only_while_samples_wait()
    {
        const radio_plan plan(codebook::preset("dprime-1000"));
        source_node source(plan);
        antenna out;
        for (int slot = 0; slot < 40; slot++)
            out.send(source.send({}));
        for (const int threads : { 1, 2 }) {
            relay_node relay(plan, 0, threads);
            uint64_t answered = 0, most_open = 0;
            feed(relay, out.sent, [&] {
                while (relay.step()) {
                    most_open = std::max(most_open, relay.status(2e6).slots - answered);
                    answered += relay.answered() != nullptr ? 1 : 0;
                }
            });
            CPPUNIT_ASSERT_EQUAL(uint64_t{ threads > 1 ? 4U : 1U }, most_open);
            CPPUNIT_ASSERT_EQUAL(relay.status(2e6).slots, answered);
        }
    }

    void a_slow_node_is_told_from_a_stalled_one()
    {
        pace_meter pace;
        const auto work_at = [&](double rate, int pieces) {
            for (int piece = 0; piece < pieces; piece++)
                pace.add(std::chrono::duration<double>(1e5 / rate), 100'000);
        };
        work_at(5e6, 100);
        pace.note_overflow();
        CPPUNIT_ASSERT(!pace.sustainable_rate(10e6));
        pace.note_overflow();
        ASSERT_BETWEEN(4.99e6, pace.sustainable_rate(10e6).value(), 5.01e6);
        CPPUNIT_ASSERT(!pace.sustainable_rate(4e6));
        work_at(40e6, 20); // its host has been relieved
        CPPUNIT_ASSERT(!pace.sustainable_rate(10e6));
        work_at(5e6, 200); // and nothing has been lost for long
        CPPUNIT_ASSERT(!pace.sustainable_rate(10e6));
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(threads_test);
