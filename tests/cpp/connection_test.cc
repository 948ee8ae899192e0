// SPDX-License-Identifier: GPL-3.0-or-later
#include "ip_packets.h"
#include "link_traffic.h"

using namespace gr::ldpcl;

class connection_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(connection_test);
    CPPUNIT_TEST(streams_cross_a_rough_channel);
    CPPUNIT_TEST(only_what_is_lost_is_sent_again);
    CPPUNIT_TEST(a_stream_ends_at_every_alignment);
    CPPUNIT_TEST(positions_wrap);
    CPPUNIT_TEST(a_stalled_reader_holds_the_writer);
    CPPUNIT_TEST(unsent_data_is_no_progress);
    CPPUNIT_TEST(a_lost_first_block_is_no_progress);
    CPPUNIT_TEST(an_outage_of_all_slot_numbers_loses_nothing);
    CPPUNIT_TEST(packets_of_the_extreme_sizes);
    CPPUNIT_TEST(packets_go_on_after_restarts);
    CPPUNIT_TEST(express_packets_pass_other_flows_alone);
    CPPUNIT_TEST(stale_packets_are_given_up);
    CPPUNIT_TEST(a_restart_breaks_a_stream_of_bytes);
    CPPUNIT_TEST(a_new_end_takes_nothing_of_an_old_stream);
    CPPUNIT_TEST(a_late_block_does_not_bring_back_its_stream);
    CPPUNIT_TEST(its_own_echo_is_ignored);
    CPPUNIT_TEST(memory_is_flat_without_acknowledgements);
    CPPUNIT_TEST_SUITE_END();

    using bytes = std::vector<uint8_t>;

    //! Both send in every slot, with feedback in one of 16. A block takes 2 D - 1 slots.
    struct pair {
        static constexpr int lead = 15, delay = 16;

        pair(bool packets, uint64_t seed)
            : packets(packets),
              random(seed),
              pipes{ block_pipe(2 * seed), block_pipe(2 * seed + 1) }
        {
            restart(0);
            restart(1);
        }

        connection& operator[](int end) { return *ends[end]; }
        void restart(int end)
        {
            ends[end].emplace(++nodes, packets ? traffic::packets : traffic::one_way);
        }

        void step()
        {
            if (varies && random.below(20) == 0)
                size = 125 * (1 + random.below(10)) / 2;
            for (const int end : { 0, 1 }) {
                pipes[1 - end].deliver(
                    now, [&](block_place place, span<uint8_t> payload) {
                        const auto news = ends[end]->take_block(place, payload, size);
                        progress_at[end] = news.progress ? now : progress_at[end];
                        lost[end] += news.lost;
                    });
                ends[end]->settle(now - delay);
                for (int index = 0; index < block_place::most_in_slot; index++) {
                    const block_place place{ static_cast<uint16_t>(now + lead), index };
                    bytes payload(size);
                    const auto made = ends[end]->make_block(
                        place, { now % 16 == 0 && index == 0, sends_data }, payload);
                    blocks[end] += made.data ? 1 : 0;
                    if (made.data || made.feedback)
                        pipes[end].put(
                            now + lead + delay, place, std::move(payload), odds[end]);
                }
            }
            now++;
        }

        void carry(byte_traffic& stream, int slots, bool reads = true)
        {
            for (int i = 0; i < slots && !ends[0]->all_confirmed(); i++) {
                stream.feed(*ends[0]);
                step();
                if (reads)
                    stream.drain(*ends[1]);
            }
        }

        void finish(byte_traffic& stream, int slots)
        {
            carry(stream, slots);
            CPPUNIT_ASSERT_EQUAL(stream.length, stream.read);
            CPPUNIT_ASSERT_EQUAL(stream.length, ends[0]->confirmed());
            CPPUNIT_ASSERT_EQUAL(stream.length, ends[1]->delivered());
            CPPUNIT_ASSERT(ends[0]->all_confirmed() && ends[1]->all_delivered());
        }

        bool packets, varies = false, sends_data = true;
        random_bits random;
        std::array<block_pipe, 2> pipes;
        std::array<std::optional<connection>, 2> ends;
        std::array<mishaps, 2> odds;
        std::array<int64_t, 2> progress_at{}, lost{}, blocks{};
        int64_t now = 65'008; // so that the numbers soon wrap
        size_t size = 625;
        uint32_t nodes = 0;
    };

    //! Hands over one block, with feedback and any data. Returns whether it was believed.
    static bool pass(connection& from, connection& to, uint16_t slot, size_t size = 62)
    {
        bytes payload(size);
        from.make_block({ slot, 0 }, { true, true }, payload);
        return to.take_block({ slot, 0 }, payload, size).heard;
    }

    void streams_cross_a_rough_channel()
    {
        for (int seed = 0; seed < 20; seed++) {
            pair link(false, seed);
            link.varies = true;
            byte_traffic there(link.random.below(600'000)),
                back(link.random.below(600'000));
            for (int i = 0;
                 i < 20'000 && !(link[0].all_confirmed() && link[1].all_confirmed());
                 i++) {
                if (i % 150 == 0)
                    for (mishaps& odds : link.odds)
                        odds = link.random.below(4) == 0 ? mishaps{ 1 } : rough;
                there.feed(link[0]);
                back.feed(link[1]);
                link.step();
                there.drain(link[1]);
                back.drain(link[0]);
                CPPUNIT_ASSERT(link[0].confirmed() <= there.read);
                CPPUNIT_ASSERT(!link[1].all_delivered() || there.read == there.length);
            }
            link.finish(there, 0);
            CPPUNIT_ASSERT(back.read == back.length && link[1].all_confirmed());
        }
    }

    void only_what_is_lost_is_sent_again()
    {
        for (const double loss : { 0.0, 0.2 }) {
            pair link(false, 1);
            link.odds[0].lost = loss;
            byte_traffic stream(UINT64_MAX);
            link.carry(stream, 2000);
            const double sent = link.blocks[0], margin = loss / 5;
            ASSERT_BETWEEN(loss - margin, link[0].resent_blocks() / sent, loss + margin);
            ASSERT_BETWEEN(loss - margin, link.lost[0] / sent, loss + margin);
            ASSERT_BETWEEN(0.8, stream.read / (sent * (1 - loss) * link.size), 1);
        }
    }

    void a_stream_ends_at_every_alignment()
    {
        for (int length = 0; length < 190; length++)
            for (const mishaps& odds : { mishaps{}, rough }) {
                pair link(false, length);
                link.size = 62;
                link.odds = { odds, odds };
                byte_traffic stream(length);
                link.finish(stream, 1000);
            }
    }

    void positions_wrap()
    {
        pair link(false, 2);
        link.odds = { rough, rough };
        byte_traffic stream((1 << 24) + 3'000'000);
        link.finish(stream, 25'000);
    }

    void a_stalled_reader_holds_the_writer()
    {
        pair link(false, 3);
        link.odds = { rough, rough };
        byte_traffic stream(5'000'000);
        link.carry(stream, 3500, false);
        const int64_t sent = link.blocks[0];
        link.carry(stream, 3000, false);
        ASSERT_BETWEEN(2e6, stream.written, 1 << 21);
        CPPUNIT_ASSERT_EQUAL(sent, link.blocks[0]);
        ASSERT_BETWEEN(0, link.now - link.progress_at[0], 100);
        link.finish(stream, 5000);
    }

    void unsent_data_is_no_progress()
    {
        pair link(false, 4);
        link.sends_data = false;
        byte_traffic stream(1000);
        link.carry(stream, 500);
        CPPUNIT_ASSERT_EQUAL(int64_t{ 0 }, link.progress_at[0]);
        link.sends_data = true;
        link.finish(stream, 200);
    }

    void a_lost_first_block_is_no_progress()
    {
        connection source(1, traffic::one_way), destination(2, traffic::one_way);
        pass(source, destination, 0);
        bytes payload(62);
        source.write(payload);
        source.make_block({ 1, 0 }, { false, true }, payload);
        destination.make_block({ 2, 0 }, { true, false }, payload);
        const connection::news news = source.take_block({ 2, 0 }, payload, 62);
        CPPUNIT_ASSERT(news.heard && !news.progress);
    }

    // An end that has lost the signal is not told the slots that pass.
    void an_outage_of_all_slot_numbers_loses_nothing()
    {
        for (int more = -320; more <= 64; more += 16) {
            pair link(false, 1000 + more);
            link.size = 62;
            link.odds = { rough, rough };
            byte_traffic stream(100'000);
            link.carry(stream, 300);
            link.now += 65'536 + more;
            for (block_pipe& pipe : link.pipes)
                pipe.clear();
            link.finish(stream, 10'000);
        }
    }

    void packets_of_the_extreme_sizes()
    {
        pair link(true, 5);
        link.odds = { rough, rough };
        CPPUNIT_ASSERT(!link[0].send_packet(bytes(65'536)));
        std::vector<bytes> sent, got;
        for (const size_t size : { 0, 1, 255, 256, 0, 0 })
            CPPUNIT_ASSERT(link[0].send_packet(sent.emplace_back(size, 7)));
        while (link[0].send_packet(bytes(65'535, sent.size())))
            sent.emplace_back(65'535, sent.size());
        CPPUNIT_ASSERT_EQUAL(size_t{ 6 + 31 }, sent.size());
        for (int i = 0; i < 3000; i++) {
            link.step();
            while (const auto packet = link[1].next_packet())
                got.emplace_back(packet->begin(), packet->end());
        }
        CPPUNIT_ASSERT(got == sent);
    }

    void packets_go_on_after_restarts()
    {
        pair link(true, 6);
        link.varies = true;
        link.odds = { rough, rough };
        std::array<packet_traffic, 2> traffic;
        const auto run = [&](int slots, bool feeds) {
            for (int i = 0; i < slots; i++) {
                link.step();
                for (const int end : { 0, 1 }) {
                    if (feeds)
                        traffic[end].feed(link[end]);
                    traffic[end].drain(link[1 - end]);
                }
            }
        };
        for (int round = 0; round < 24; round++) {
            const auto before = traffic;
            run(400, true);
            run(800, false);
            for (const int end : { 0, 1 }) {
                CPPUNIT_ASSERT(traffic[end].sent > before[end].sent + 50);
                CPPUNIT_ASSERT_EQUAL(traffic[end].sent - before[end].sent,
                                     traffic[end].arrived - before[end].arrived);
            }
            run(200, true);
            link.restart(link.random.below(2));
            run(800, false);
        }
    }

    // Flow 0 is bulk. All must come once, and each flow's in order.
    void express_packets_pass_other_flows_alone()
    {
        const auto mean_wait = [](bool express, const mishaps& odds) {
            pair link(true, 9);
            link.varies = odds.late > 0;
            link.odds = { odds, odds };
            std::array<std::vector<int64_t>, 4> sent_at;
            std::array<size_t, 4> got{};
            const auto send = [&](int port, size_t size) {
                const bytes packet =
                    datagram{ port, static_cast<uint32_t>(sent_at[port].size()), size }
                        .bytes();
                CPPUNIT_ASSERT(link[0].send_packet(
                    packet, { ip_flow::of(packet), express && port > 0 }));
                sent_at[port].push_back(link.now);
            };
            double waited = 0;
            for (int i = 0; i < 5000; i++) {
                while (i < 3000 && link[0].backlog() < 1500)
                    send(0, 1500);
                if (i < 3000 && link.random.below(10) == 0)
                    send(1 + link.random.below(3), 32 + link.random.below(200));
                link.step();
                while (const auto packet = link[1].next_packet()) {
                    const datagram one = datagram::of(*packet);
                    const bytes whole = one.bytes();
                    CPPUNIT_ASSERT(one.number == got.at(one.port)++ &&
                                   *packet == span(whole));
                    waited +=
                        one.port > 0 ? link.now - sent_at[one.port].at(one.number) : 0;
                }
            }
            for (size_t port = 0; port < got.size(); port++)
                CPPUNIT_ASSERT_EQUAL(sent_at[port].size(), got[port]);
            return waited / static_cast<double>(got[1] + got[2] + got[3]);
        };
        constexpr int way = pair::lead + pair::delay;
        ASSERT_BETWEEN(way, mean_wait(true, { 0.03 }), way + 12);
        ASSERT_BETWEEN(way + 45, mean_wait(false, { 0.03 }), 1000);
        CPPUNIT_ASSERT(mean_wait(true, rough) < mean_wait(false, rough));
    }

    // More often than a stream's count can tell apart.
    void stale_packets_are_given_up()
    {
        pair link(true, 10);
        const auto run = [&](int slots) {
            std::vector<uint32_t> got;
            for (int i = 0; i < slots; i++) {
                link.step();
                while (const auto packet = link[1].next_packet())
                    got.push_back(datagram::of(*packet).number);
            }
            return got;
        };
        const auto send = [&](uint32_t number) {
            const bytes packet = datagram{ 1, number }.bytes();
            link[0].send_packet(packet, { ip_flow::of(packet), false, 1.0 * number });
        };
        run(100);
        for (const uint32_t dark : { 3, 150 }) {
            link.odds[0].lost = 1;
            size_t dropped = 0;
            for (uint32_t number = 0; number < dark; number++) {
                send(number);
                CPPUNIT_ASSERT(run(4).empty() && link[0].drop_stale(number) == 0);
                dropped += link[0].drop_stale(number + 0.5);
            }
            link.odds[0].lost = 0;
            send(dark);
            const std::vector<uint32_t> got = run(400);
            CPPUNIT_ASSERT_EQUAL(size_t{ std::min(dark, 100U) }, dropped);
            CPPUNIT_ASSERT(got.size() == dark + 1 - dropped && got.back() == dark);
        }
        link[0].send_packet(bytes(40));
        send(0);
        CPPUNIT_ASSERT_EQUAL(size_t{ 0 }, link[0].drop_stale(1000));
    }

    void a_restart_breaks_a_stream_of_bytes()
    {
        for (const int end : { 0, 1 }) {
            pair link(false, 7);
            byte_traffic stream(UINT64_MAX);
            link.carry(stream, 200);
            CPPUNIT_ASSERT(!link[1 - end].is_broken());
            link.restart(end);
            link[end].write(bytes(1'000'000));
            for (int i = 0; i < 400; i++) {
                link.step();
                stream.drain(link[1]);
            }
            CPPUNIT_ASSERT(link[1 - end].is_broken());
            CPPUNIT_ASSERT(!link[0].all_confirmed() && !link[1].all_delivered());
        }
    }

    void a_new_end_takes_nothing_of_an_old_stream()
    {
        connection source(1, traffic::one_way), first(2, traffic::one_way),
            second(3, traffic::one_way);
        bytes chunk(1 << 15);
        uint16_t slot = 0;
        for (; first.delivered() < 1 << 24; slot++) {
            source.write(chunk);
            pass(source, first, slot, 40'000);
            CPPUNIT_ASSERT_EQUAL(chunk.size(), first.read(chunk));
            pass(first, source, slot);
        }
        source.write(chunk); // at position 0, modulo 2^24
        pass(source, second, slot);
        CPPUNIT_ASSERT_EQUAL(size_t{ 0 }, second.read(chunk));
    }

    void a_late_block_does_not_bring_back_its_stream()
    {
        connection near(1, traffic::packets), first(2, traffic::packets),
            second(3, traffic::packets);
        pass(first, near, 0);
        bytes late(62);
        near.make_block({ 1, 0 }, { true, true }, late);
        pass(second, near, 2);
        CPPUNIT_ASSERT(pass(near, second, 3));
        CPPUNIT_ASSERT(!second.take_block({ 1, 0 }, late, 62).heard);
        CPPUNIT_ASSERT(!pass(first, near, 4));
        near.send_packet(bytes(3));
        pass(near, second, 5);
        CPPUNIT_ASSERT_EQUAL(size_t{ 3 }, second.next_packet().value().size());
    }

    void its_own_echo_is_ignored()
    {
        connection alone(1, traffic::packets);
        alone.send_packet(bytes(3));
        CPPUNIT_ASSERT(!pass(alone, alone, 0));
        CPPUNIT_ASSERT(!alone.next_packet());
    }

    // The same bytes are sent over and over, so there are always blocks to keep track of.
    void memory_is_flat_without_acknowledgements()
    {
        pair link(false, 8);
        link.size = 62;
        link.odds = { rough, mishaps{ 1 } };
        byte_traffic stream(500'000);
        assert_flat_heap([&](int slots) { link.carry(stream, slots); });
        CPPUNIT_ASSERT_EQUAL(int64_t{ 100'000 } * block_place::most_in_slot,
                             link.blocks[0]);
        link.odds[1] = rough;
        link.finish(stream, 5000);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(connection_test);
