// SPDX-License-Identifier: GPL-3.0-or-later
#include "ip_packets.h"
#include "mac/fair_queue.h"
#include "signals.h"

#include <set>

using namespace gr::ldpcl;

class fair_queue_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(fair_queue_test);
    CPPUNIT_TEST(flows_of_ipv4);
    CPPUNIT_TEST(flows_of_ipv6);
    CPPUNIT_TEST(other_bytes_are_one_flow);
    CPPUNIT_TEST(a_sparse_flow_passes_a_bulk_one);
    CPPUNIT_TEST(flows_share_by_bytes_and_urgency);
    CPPUNIT_TEST(the_longest_flow_loses_its_latest);
    CPPUNIT_TEST(only_ip_goes_stale);
    CPPUNIT_TEST_SUITE_END();

    using bytes = std::vector<uint8_t>;

    static int flow_of(const datagram& one) { return ip_flow::of(one.bytes()).number; }
    static datagram next_of(fair_queue& queue)
    {
        return datagram::of(queue.pop().value().bytes);
    }

    void flows_of_ipv4()
    {
        std::set<int> flows;
        for (int port = 0; port < 100; port++) {
            CPPUNIT_ASSERT_EQUAL(flow_of({ port }), flow_of({ port, 7, 1500, 10 }));
            flows.insert(flow_of({ port }));
        }
        CPPUNIT_ASSERT(flows.size() > 88 && flows.count(0) == 0);
        // Only the first fragment has the ports.
        CPPUNIT_ASSERT_EQUAL(flow_of({ 1, 0, 1500, 0, 0x2000 }),
                             flow_of({ 2, 0, 80, 0, 185 }));
        for (int dscp = 0; dscp < 64; dscp++)
            CPPUNIT_ASSERT_EQUAL(dscp >= 40,
                                 ip_flow::of(datagram{ 1, 0, 60, dscp }.bytes()).urgent);
        CPPUNIT_ASSERT(flow_of({ 1 }) != flow_of({ 1, 0, 60, datagram::expedited }));
    }

    void flows_of_ipv6()
    {
        bytes packet{ 0x6b, 0x80, 0, 0, 0, 20, 6, 64 }; // expedited TCP
        packet.resize(60);
        const ip_flow first = ip_flow::of(packet);
        CPPUNIT_ASSERT(first.is_ip() && first.urgent);
        for (const size_t changed : { 8, 39, 40, 43, 44, 59 }) {
            bytes other = packet;
            other[changed] = 1;
            CPPUNIT_ASSERT_EQUAL(changed > 43, ip_flow::of(other).number == first.number);
        }
    }

    void other_bytes_are_one_flow()
    {
        random_bits random(1);
        for (int trial = 0; trial < 20'000; trial++) {
            bytes packet(random.below(100));
            random.scramble(packet.data(), packet.size());
            CPPUNIT_ASSERT(!ip_flow::of(packet).is_ip());
        }
        bytes packet = datagram{}.bytes();
        packet[8]++;
        CPPUNIT_ASSERT(!ip_flow::of(packet).is_ip());
        for (packet[8]--; !packet.empty();) {
            packet.pop_back();
            CPPUNIT_ASSERT(!ip_flow::of(packet).is_ip());
        }
    }

    void a_sparse_flow_passes_a_bulk_one()
    {
        fair_queue queue;
        for (uint32_t i = 0; i < 50; i++)
            queue.push(datagram{ 1, i, 1500 }.bytes(), 0);
        for (uint32_t i = 0; i < 50; i++) {
            CPPUNIT_ASSERT_EQUAL(i, next_of(queue).number);
            if (i % 5 != 0)
                continue;
            queue.push(datagram{ 2, i }.bytes(), 0);
            const fair_queue::packet first = queue.pop().value();
            CPPUNIT_ASSERT(first.sparse && datagram::of(first.bytes).port == 2);
        }
        CPPUNIT_ASSERT(queue.bytes() == 0 && !queue.pop());
    }

    void flows_share_by_bytes_and_urgency()
    {
        fair_queue queue;
        for (uint32_t i = 0; i < 3000; i++)
            for (const datagram& one : { datagram{ 0, i, 1500 },
                                         datagram{ 1, i, 200 },
                                         datagram{ 2, i, 1000, datagram::expedited } })
                queue.push(one.bytes(), 0);
        std::array<double, 3> served{};
        for (int i = 0; i < 4000; i++) {
            const datagram one = next_of(queue);
            served.at(one.port) += static_cast<double>(one.size);
        }
        ASSERT_BETWEEN(0.97, served[1] / served[0], 1.03);
        ASSERT_BETWEEN(7.8, served[2] / served[0], 8.2);
    }

    void the_longest_flow_loses_its_latest()
    {
        fair_queue queue;
        for (uint32_t i = 0; i < 10; i++) {
            queue.push(datagram{ 1, i, 998 }.bytes(), 0);
            queue.push(datagram{ 2, i, 98 }.bytes(), 0);
        }
        CPPUNIT_ASSERT_EQUAL(4, queue.shorten_to(7500));
        CPPUNIT_ASSERT_EQUAL(uint64_t{ 7000 }, queue.bytes());
        std::array<uint32_t, 3> next{};
        while (queue.bytes() > 0) {
            const datagram one = next_of(queue);
            CPPUNIT_ASSERT_EQUAL(next.at(one.port)++, one.number);
        }
        CPPUNIT_ASSERT(next[1] == 6 && next[2] == 10);
    }

    void only_ip_goes_stale()
    {
        fair_queue queue;
        queue.push(bytes(5), 0);
        for (uint32_t i = 0; i < 10; i++)
            queue.push(datagram{ 1, i }.bytes(), i);
        CPPUNIT_ASSERT_EQUAL(7, queue.drop_before(6.5));
        CPPUNIT_ASSERT(queue.pop().value().bytes == bytes(5));
        CPPUNIT_ASSERT_EQUAL(uint32_t{ 7 }, next_of(queue).number);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(fair_queue_test);
