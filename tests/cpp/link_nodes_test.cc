// SPDX-License-Identifier: GPL-3.0-or-later
//
// The adaptive link's three nodes, from samples to samples. With no scheduler and no
// emulated radios it is quick enough for the sanitizers.
#include "antenna.h"
#include "link_traffic.h"
#include "node/end_node.h"
#include "node/relay_node.h"
#include "node/sum_relay_node.h"
#include "scheme/allocation.h"

namespace {

//! Each hop has 30 dB, the direct link 10 dB, and each radio's echo 30 dB.
class three_nodes
{
public:
    three_nodes(const mac_plan& plan, traffic kind, int threads = 1)
        : source(plan, true, kind, 1, threads),
          destination(plan, false, kind, 2, threads),
          d_plan(plan)
    {
        if (plan.mode == link_mode::turns)
            relay = std::make_unique<relay_node>(plan, 0, threads);
        else
            relay = std::make_unique<sum_relay_node>(plan, 0, threads);
    }

    //! Calls \p goes_on between pieces of samples, and fails after 1000 slots.
    template <typename GoesOn>
    void run(GoesOn goes_on, size_t piece = 2000)
    {
        const std::array<radio_node*, 3> nodes{ &source, relay.get(), &destination };
        for (size_t at = 0; goes_on(); at += piece) {
            CPPUNIT_ASSERT(at < size_t{ 1000 } * d_plan.slot_length);
            for (size_t to = 0; to < nodes.size(); to++) {
                std::vector<complex> heard = d_random.values(piece, 0.15 * 0.15 * 1e-3);
                for (size_t from = 0; from < nodes.size(); from++)
                    d_antennas[from].add_to(
                        heard, at, from + to == 2 && from != to ? 0.1f : 1);
                feed(*nodes[to], heard, [&] {
                    while (const auto parts = nodes[to]->step())
                        d_antennas[to].send(*parts);
                });
            }
        }
    }

    auto sent() const
    {
        return std::array{ d_antennas[0].sent, d_antennas[1].sent, d_antennas[2].sent };
    }

    end_node source, destination;
    std::unique_ptr<radio_node> relay;

private:
    mac_plan d_plan;
    std::array<antenna, 3> d_antennas;
    gaussian_source d_random{ 1 };
};

} // namespace

class link_nodes_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(link_nodes_test);
    CPPUNIT_TEST(bytes_cross_both_ways_in_each_mode);
    CPPUNIT_TEST(threads_change_no_sample);
    CPPUNIT_TEST(packets_cross_a_half_duplex_relay);
    CPPUNIT_TEST(the_table_sets_the_codes_and_their_length);
    CPPUNIT_TEST(a_table_that_cannot_be_sent_is_refused);
    CPPUNIT_TEST_SUITE_END();

    static link_plan plan_of(link_mode mode)
    {
        return link_plan(2e6, 16, 10, false, mode);
    }

    //! Returns the source's last status while it had data to send.
    static link_status exchange(const mac_plan& plan)
    {
        three_nodes all(plan, traffic::both_ways);
        byte_traffic there(100'000), back(60'000);
        link_status busy;
        all.run([&] {
            there.feed(all.source.mac().streams());
            back.feed(all.destination.mac().streams());
            there.drain(all.destination.mac().streams());
            back.drain(all.source.mac().streams());
            if (back.read < back.length / 2)
                busy = all.source.mac().status();
            return !all.source.is_done() || !all.destination.is_done();
        });
        CPPUNIT_ASSERT(there.read == there.length && back.read == back.length);
        CPPUNIT_ASSERT(all.source.mac().status().complete &&
                       all.destination.mac().status().complete);
        const radio_status relayed = all.relay->status(2e6);
        CPPUNIT_ASSERT(relayed.blocks > 0);
        CPPUNIT_ASSERT_EQUAL(plan.mode != link_mode::turns, relayed.summed_blocks > 0);
        return busy;
    }

    // The direct link alone would carry under 2 bits.
    void bytes_cross_both_ways_in_each_mode()
    {
        for (const link_mode mode :
             { link_mode::turns, link_mode::sum, link_mode::automatic })
            ASSERT_BETWEEN(2.9, exchange(mac_plan_of(plan_of(mode))).rate, 5.1);
    }

    // The nodes hear each other, so any difference would spread.
    void threads_change_no_sample()
    {
        for (const link_plan& plan : { plan_of(link_mode::turns),
                                       plan_of(link_mode::sum),
                                       link_plan(2e6, 16, 10, true) }) {
            const auto sent_with = [&](int threads) {
                three_nodes all(mac_plan_of(plan), traffic::both_ways, threads);
                byte_traffic there(150'000), back(30'000);
                all.run(
                    [&] {
                        there.feed(all.source.mac().streams());
                        back.feed(all.destination.mac().streams());
                        there.drain(all.destination.mac().streams());
                        back.drain(all.source.mac().streams());
                        return !all.source.is_done() || !all.destination.is_done();
                    },
                    size_t{ 10 } * plan.slot_length);
                CPPUNIT_ASSERT(there.read == there.length && back.read == back.length);
                return all.sent();
            };
            CPPUNIT_ASSERT(sent_with(1) == sent_with(3));
        }
    }

    void packets_cross_a_half_duplex_relay()
    {
        three_nodes all(mac_plan_of(link_plan(2e6, 16, 10, true)), traffic::packets);
        packet_traffic there, back;
        all.run([&] {
            there.feed(all.source.mac().streams());
            back.feed(all.destination.mac().streams());
            there.drain(all.destination.mac().streams());
            back.drain(all.source.mac().streams());
            return there.arrived < 20 || back.arrived < 20;
        });
        CPPUNIT_ASSERT(there.next == there.arrived && back.next == back.arrived);
    }

    static mcs_entry whole_words_of(const char* preset)
    {
        const codebook::sptr book = codebook::preset(preset);
        return { split::make(book, "whole"),
                 needed_snr_db(book),
                 needed_snr_db(book),
                 std::nullopt };
    }

    void the_table_sets_the_codes_and_their_length()
    {
        const auto table = std::make_shared<mcs_table>(1, whole_words_of("dprime-5000"));
        CPPUNIT_ASSERT_EQUAL(
            std::string("dprime-5000"),
            exchange(mac_plan_of(plan_of(link_mode::turns), table)).preset);
    }

    void a_table_that_cannot_be_sent_is_refused()
    {
        const mcs_entry entry = whole_words_of("dprime-1000");
        for (const mcs_table& table :
             { mcs_table(),
               mcs_table(65, entry),
               mcs_table{ entry, whole_words_of("dprime-5000") } })
            CPPUNIT_ASSERT_THROW(
                mac_plan_of(link_plan(), std::make_shared<mcs_table>(table)),
                std::invalid_argument);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(link_nodes_test);
