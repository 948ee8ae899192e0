// SPDX-License-Identifier: GPL-3.0-or-later
#include "ip_packets.h"
#include "link_traffic.h"
#include "mac/mac_end.h"

using namespace gr::ldpcl;

namespace {

constexpr double unheard = -50;

//! Nominal SNRs in dB, the same both ways; each hop has \p relay.
struct room {
    double direct, relay;
};
constexpr room open_room{ 33, 20 }, weak_direct{ 14, 30 }, hidden{ unheard, 24 },
    no_relay{ 12, unheard }, dark{ unheard, unheard };
constexpr std::array rooms = { open_room, weak_direct, hidden, no_relay };

/*!
 * \brief Two ends and a relay, driven as their modems drive them, slot by slot.
 *
 * An end decides its lead ahead and the relay answers D slots late. A word is decoded
 * if its SNR is enough. The destination does nothing while it has lost the signal.
 */
class model
{
public:
    model(const link_plan& plan, bool packets, room where, uint64_t seed)
        : where(where),
          random(seed),
          d_plan(mac_plan_of(plan)),
          d_packets(packets),
          d_schedule(plan.delay),
          d_pipes{ block_pipe(2 * seed), block_pipe(2 * seed + 1) }
    {
        restart(0);
        restart(1);
    }

    mac_end& operator[](int end) { return *d_ends[end]; }
    connection& streams(int end) { return d_ends[end]->streams(); }
    int slots_in(double seconds) const
    {
        return seconds * d_plan.sample_rate / d_plan.slot_length;
    }
    bool is_finished() const
    {
        return d_ends[0]->is_finished() && d_ends[1]->is_finished();
    }

    //! A new source numbers its slots afresh.
    void restart(int end)
    {
        d_ends[end].emplace(
            d_plan, end == 0, d_packets ? traffic::packets : traffic::one_way, ++d_nodes);
        d_born[end] = now;
        d_heard_at = -1'000'000;
        d_pipes[1 - end].clear();
        if (end == 0) {
            d_first_number = 65'000 - now + random.below(500);
            d_air.assign(d_air.size(), {});
        }
    }

    void step()
    {
        relay();
        for (const int end : { 0, 1 })
            if (!d_ends[end]->is_finished())
                drive(end);
        const slot& past = at(now);
        collisions += past.ends[0] && past.ends[1] ? 1 : 0;
        silences += !past.ends[0] && !past.ends[1] ? 1 : 0;
        for (const int end : { 0, 1 })
            turns[end] += past.ends[end] ? 1 : 0;
        at(now++) = {};
    }

    void carry(byte_traffic& stream, int slots, bool reads = true)
    {
        for (int i = 0; i < slots && !is_finished(); i++) {
            stream.feed(streams(0));
            step();
            if (reads)
                stream.drain(streams(1));
        }
    }

    void exchange(int slots, std::array<bool, 2> feeds)
    {
        for (int i = 0; i < slots; i++) {
            step();
            for (const int end : { 0, 1 }) {
                if (feeds[end])
                    packets[end].feed(streams(end));
                packets[end].drain(streams(1 - end));
            }
        }
    }

    room where;
    mishaps odds;
    double lost_reports = 0, damaged_reports = 0;
    random_bits random;
    std::array<packet_traffic, 2> packets;
    int64_t now = 0;
    int collisions = 0, silences = 0;
    std::array<int, 2> turns{};

private:
    struct sending {
        link_setting setting;
        tdd_report report;
        bool ends;
    };

    struct burst {
        int end;
        sending what;
        std::vector<std::vector<uint8_t>> blocks;
    };
    struct slot {
        std::array<std::optional<burst>, 2> ends;
        std::optional<burst> relay;
    };

    slot& at(int64_t time) { return d_air[time % d_air.size()]; }
    uint16_t number(int64_t time) const { return d_first_number + time; }

    static double measured(double nominal, double backoff_db)
    {
        return -db(std::pow(10, (backoff_db - nominal) / 10) + 3e-4);
    }
    static double from_end(double nominal, const burst& sent)
    {
        return measured(nominal, sent.what.report.end_backoff * tdd_report::end_step_db);
    }
    bool is_read(double snr_db) { return snr_db > -2 && !happens(lost_reports, random); }

    //! The decoders' waterfall is about a decibel wide.
    bool is_decoded(double snr_db, double needed_db)
    {
        return happens(1 + snr_db - needed_db, random);
    }

    void relay()
    {
        const std::optional<burst>& sent =
            at(now).ends[d_schedule.is_reverse(number(now)) ? 1 : 0];
        if (!sent || !is_read(from_end(where.relay, *sent)))
            return;
        d_relay_heard[sent->end] = now;
        if (sent->end == 0)
            d_schedule.announce(number(now), sent->what.report.turns, false);
        if (!d_schedule.can_relay(number(now)))
            return;
        burst& copy = at(now + d_plan.delay).relay.emplace(*sent);
        if (now - d_relay_heard[1 - sent->end] < level_meter::patience)
            copy.what.report.levels.first_hop = where.relay;
        const mcs_entry& entry = *sent->what.setting.mcs;
        if (!sent->what.report.relayed ||
            !is_decoded(from_end(where.relay, *sent), entry.whole_db) ||
            !is_decoded(from_end(where.direct, *sent), entry.vestigial_db.value_or(-100)))
            copy.blocks.clear();
    }

    void hear(int end, const burst& sent, bool from_relay)
    {
        const tdd_report& report = sent.what.report;
        const double snr_db =
            from_relay
                ? measured(where.relay, report.relay_backoff * tdd_report::relay_step_db)
                : from_end(where.direct, sent);
        if (sent.end == end || !is_read(snr_db))
            return;
        auto heard = tdd_report::unpack(report.pack(from_relay), from_relay);
        if (happens(damaged_reports, random))
            do
                heard = tdd_report::unpack(random(), from_relay);
            while (!heard);
        d_heard_at = end == 1 ? now : d_heard_at;
        d_ends[end]->hear({ number(now),
                            from_relay,
                            heard.value().pack(from_relay),
                            { snr_db },
                            sent.what.ends });
        const mcs_entry& entry = *sent.what.setting.mcs;
        if (!is_decoded(snr_db, from_relay ? entry.resolution_db : entry.whole_db))
            return;
        const int64_t due =
            now + (from_relay || d_ends[end]->policy().is_direct(0) ? 0 : d_plan.delay);
        for (size_t i = 0; i < sent.blocks.size(); i++)
            d_pipes[sent.end].put(
                due,
                { number(now - (from_relay ? d_plan.delay : 0)), static_cast<int>(i) },
                sent.blocks[i],
                odds);
    }

    void drive(int end)
    {
        mac_end& self = *d_ends[end];
        const auto is_locked = [&] {
            return end == 0 ||
                   now - d_heard_at < 24 + (d_plan.half_duplex ? d_plan.delay : 0);
        };
        self.set_time(static_cast<double>(now - d_born[end]) * d_plan.slot_length /
                      d_plan.sample_rate);
        if (!is_locked() || self.policy().listens(number(now))) {
            if (const auto& sent = at(now).relay)
                hear(end, *sent, true);
            if (const auto& sent = at(now).ends[1 - end])
                hear(end, *sent, false);
        }
        if (!is_locked())
            return;
        d_pipes[1 - end].deliver(self.policy().is_direct(0) && odds.late == 0 ? INT64_MAX
                                                                              : now,
                                 [&](block_place place, span<uint8_t> payload) {
                                     self.hear_block(place, payload);
                                 });
        self.settle(number(now));

        const int64_t time = now + d_plan.lead();
        const auto turn = self.begin_slot(number(time));
        if (!turn)
            return;
        burst& sent = at(time).ends[end].emplace(
            burst{ end,
                   { turn->setting,
                     tdd_report::unpack(turn->report, false).value(),
                     turn->ends },
                   {} });
        for (int index = 0; index < block_place::most_in_slot && !turn->ends; index++) {
            std::vector<uint8_t> payload(turn->setting.mcs->bytes());
            if (!self.make_block({ number(time), index }, payload))
                break;
            sent.blocks.push_back(std::move(payload));
        }
    }

    mac_plan d_plan;
    bool d_packets;
    tdd_schedule d_schedule; // the relay's
    std::array<block_pipe, 2> d_pipes;
    std::array<std::optional<mac_end>, 2> d_ends;
    std::vector<slot> d_air = std::vector<slot>(256);
    std::array<int64_t, 2> d_born{}, d_relay_heard{ -1000, -1000 };
    int64_t d_first_number = 0, d_heard_at = 0;
    uint32_t d_nodes = 0;
};

} // namespace

class tdd_policy_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(tdd_policy_test);
    CPPUNIT_TEST(a_stream_arrives_in_every_room);
    CPPUNIT_TEST(a_stream_arrives_through_mishaps_and_blackouts);
    CPPUNIT_TEST(short_and_empty_streams_end);
    CPPUNIT_TEST(a_cut_at_any_moment_ends_both);
    CPPUNIT_TEST(a_link_that_carries_no_data_times_out);
    CPPUNIT_TEST(a_stalled_reader_is_no_timeout);
    CPPUNIT_TEST(a_restart_fails_a_stream_with_the_cause);
    CPPUNIT_TEST(packets_go_both_ways_and_on_after_restarts);
    CPPUNIT_TEST(a_full_queue_drops_and_counts);
    CPPUNIT_TEST(the_queue_holds_what_is_set);
    CPPUNIT_TEST(a_ping_passes_a_flood);
    CPPUNIT_TEST(a_blackout_leaves_no_stale_packets);
    CPPUNIT_TEST(air_time_follows_demand_and_turns_never_clash);
    CPPUNIT_TEST(memory_is_flat_as_positions_and_numbers_wrap);
    CPPUNIT_TEST(memory_is_flat_in_a_blackout);
    CPPUNIT_TEST_SUITE_END();

    static void roughen(model& link)
    {
        link.odds = rough;
        link.lost_reports = 0.05;
        link.damaged_reports = 0.01;
    }

    static void finish(model& link, byte_traffic& stream, int slots)
    {
        link.carry(stream, slots);
        for (const int end : { 0, 1 })
            CPPUNIT_ASSERT_EQUAL(std::string(), link[end].status().failure);
        CPPUNIT_ASSERT_EQUAL(stream.length, stream.read);
        CPPUNIT_ASSERT(link[0].status().complete && link[1].status().complete);
        CPPUNIT_ASSERT(link.is_finished());
    }

    static void assert_fails(mac_end& end, const std::string& cause)
    {
        CPPUNIT_ASSERT(end.is_finished() && !end.status().complete);
        CPPUNIT_ASSERT_EQUAL(cause, end.status().failure);
    }

    void a_stream_arrives_in_every_room()
    {
        for (const int delay : { 4, 8, 16, 32, 64, 128 })
            for (const bool half_duplex : { false, true })
                for (const room& where : rooms) {
                    if (half_duplex && where.relay == unheard)
                        continue;
                    model link(
                        link_plan(2e6, delay, 10, half_duplex), false, where, delay);
                    byte_traffic stream(300'000);
                    finish(link, stream, 6000);
                }
    }

    void a_stream_arrives_through_mishaps_and_blackouts()
    {
        for (int seed = 0; seed < 12; seed++) {
            model link(link_plan(2e6, 16 << seed % 3), false, open_room, seed);
            roughen(link);
            byte_traffic stream(1'000'000);
            for (int scene = 0; scene < 8; scene++) {
                link.where = scene % 3 == 2 ? dark : rooms[link.random.below(4)];
                link.carry(stream, 1 + link.random.below(500));
            }
            finish(link, stream, 40'000);
        }
    }

    void short_and_empty_streams_end()
    {
        for (int length = 0; length < 130; length++) {
            model link(link_plan(),
                       false,
                       length % 2 == 0 ? room{ 4, unheard } : hidden,
                       length);
            byte_traffic stream(length);
            finish(link, stream, 600);
        }
    }

    void a_cut_at_any_moment_ends_both()
    {
        int completed = 0, failed = 0;
        for (int cut = 120; cut < 800; cut += 11) {
            model link(link_plan(2e6, 16, 1), false, rooms[cut % 4], cut);
            byte_traffic stream(200'000);
            link.carry(stream, cut);
            link.where = dark;
            const int64_t before = link.now;
            link.carry(stream, link.slots_in(1) + 200);
            CPPUNIT_ASSERT(link.is_finished());
            CPPUNIT_ASSERT(!link[0].status().complete || link[1].status().complete);
            CPPUNIT_ASSERT(!link[1].status().complete || stream.read == stream.length);
            for (const int end : { 0, 1 }) {
                if (link[end].status().complete) {
                    completed++;
                    continue;
                }
                failed++;
                assert_fails(link[end], "the link was down for 1 s");
                CPPUNIT_ASSERT(link.now - before > link.slots_in(1) - 100);
            }
        }
        CPPUNIT_ASSERT(completed > 10 && failed > 10);
    }

    // The ends hear each other, but a half-duplex plan sends data only through its relay.
    void a_link_that_carries_no_data_times_out()
    {
        model link(link_plan(2e6, 16, 1, true), false, no_relay, 1);
        byte_traffic stream(1000);
        link.carry(stream, link.slots_in(1.5));
        assert_fails(link[0], "the link was down for 1 s");
        assert_fails(link[1], "the source gave up");
    }

    void a_stalled_reader_is_no_timeout()
    {
        for (const uint64_t length : { 1000, 3'000'000 }) {
            model link(link_plan(2e6, 16, 1), false, open_room, 2);
            link.odds.lost = 0.05;
            byte_traffic stream(length);
            link.carry(stream, link.slots_in(10), false);
            CPPUNIT_ASSERT(!link[0].is_finished() && !link[1].is_finished());
            ASSERT_BETWEEN(std::min<double>(length, 2e6), stream.written, 1 << 21);
            finish(link, stream, 5000);
        }
    }

    void a_restart_fails_a_stream_with_the_cause()
    {
        for (const room& where : rooms)
            for (const int end : { 0, 1 }) {
                model link(link_plan(2e6, 16, 1), false, where, 3);
                byte_traffic stream(UINT64_MAX);
                link.carry(stream, 400);
                link.restart(end);
                link.streams(0).write(std::vector<uint8_t>(end == 0 ? 1'000'000 : 0));
                for (int i = 0; i < link.slots_in(3); i++) {
                    link.step();
                    stream.drain(link.streams(1));
                }
                assert_fails(link[1 - end],
                             end == 0 ? "the source started again"
                                      : "the destination started again");
                CPPUNIT_ASSERT(!link[end].status().complete);
                CPPUNIT_ASSERT(link[0].is_finished());
            }
    }

    void packets_go_both_ways_and_on_after_restarts()
    {
        for (const room& where : rooms) {
            model link(link_plan(), true, where, 4);
            roughen(link);
            for (int round = 0; round < 4; round++) {
                const auto before = link.packets;
                link.exchange(600, { true, true });
                link.where = dark;
                link.exchange(200, { true, true });
                link.where = where;
                link.exchange(2000, {});
                for (const int end : { 0, 1 }) {
                    const packet_traffic& after = link.packets[end];
                    CPPUNIT_ASSERT(after.sent > before[end].sent + 10);
                    CPPUNIT_ASSERT_EQUAL(after.sent - before[end].sent,
                                         after.arrived - before[end].arrived);
                }
                link.exchange(200, { true, true });
                link.restart(round % 2);
                link.exchange(600, {});
            }
        }
    }

    void a_full_queue_drops_and_counts()
    {
        model link(link_plan(), true, weak_direct, 5);
        link.exchange(300, {});
        packet_traffic& traffic = link.packets[0];
        for (int i = 0; i < 1000; i++) {
            for (int burst = 0; burst < 7; burst++)
                link[0].send_packet(packet_traffic::packet(traffic.sent++));
            link.exchange(1, {});
        }
        link.exchange(300, {});
        const uint64_t dropped = link[0].status().dropped_packets;
        ASSERT_BETWEEN(2000, dropped, 6000);
        CPPUNIT_ASSERT_EQUAL(uint64_t{ traffic.sent }, traffic.arrived + dropped);
    }

    struct waits {
        std::vector<int64_t> slots; // of each packet that came
        uint32_t sent = 0;
    };

    //! Port 0 gets so many bytes in each slot, and port 1 a small packet in every 20.
    static std::array<waits, 2> flood(model& link, size_t bytes, int slots)
    {
        std::array<waits, 2> ports;
        for (int i = 0; i < slots; i++) {
            const auto now = static_cast<uint32_t>(link.now);
            for (size_t left = bytes; left >= 1000; left -= 1000, ports[0].sent++)
                link[0].send_packet(datagram{ 0, now, 1000 }.bytes());
            if (i % 20 == 0) {
                link[0].send_packet(datagram{ 1, now }.bytes());
                ports[1].sent++;
            }
            link.step();
            while (const auto packet = link.streams(1).next_packet())
                ports.at(datagram::of(*packet).port)
                    .slots.push_back(link.now - datagram::of(*packet).number);
        }
        return ports;
    }

    static double median(std::vector<int64_t> all)
    {
        std::sort(all.begin(), all.end());
        return static_cast<double>(all.at(all.size() / 2));
    }

    void the_queue_holds_what_is_set()
    {
        for (const double seconds : { 0.05, 0.5 }) {
            model link(link_plan(), true, room{ 24, unheard }, 5);
            link[0].set_queue(seconds);
            flood(link, 5000, 2000);
            const double queued = median(flood(link, 5000, 1000)[0].slots) - 16;
            ASSERT_BETWEEN(0.9, queued / link.slots_in(seconds), 1.3);
        }
    }

    void a_ping_passes_a_flood()
    {
        for (const room& where : rooms) {
            model link(link_plan(2e6, 8), true, where, 5);
            link.odds.lost = 0.03;
            flood(link, 5000, 1000);
            const auto [bulk, ping] = flood(link, 5000, 2000);
            ASSERT_BETWEEN(ping.sent - 3, ping.slots.size(), ping.sent + 3);
            ASSERT_BETWEEN(0.1, 1.0 * bulk.slots.size() / bulk.sent, 0.7);
            ASSERT_BETWEEN(8, median(ping.slots), 2 * 8 + 3);
            ASSERT_BETWEEN(60, median(bulk.slots), 200);
        }
    }

    void a_blackout_leaves_no_stale_packets()
    {
        model link(link_plan(), true, weak_direct, 5);
        flood(link, 0, 400);
        link.where = dark;
        const uint32_t sent = flood(link, 0, link.slots_in(5))[1].sent;
        link.where = weak_direct;
        const waits after = flood(link, 0, 1000)[1];
        ASSERT_BETWEEN(0.7 * sent, link[0].status().stale_packets, 0.85 * sent);
        ASSERT_BETWEEN(0, after.slots.at(0), link.slots_in(1.3));
        CPPUNIT_ASSERT(after.slots.size() > after.sent);
    }

    void air_time_follows_demand_and_turns_never_clash()
    {
        for (const int delay : { 16, 64 })
            for (const room& where : { open_room, hidden }) {
                model link(link_plan(2e6, delay), true, where, 6);
                link.exchange(10 * delay, {});
                link.collisions = link.silences = 0;
                const auto forward_share = [&](bool forward, bool reverse) {
                    link.exchange(1000 + 10 * delay, { forward, reverse });
                    link.turns = {};
                    link.exchange(480, { forward, reverse });
                    return link.turns[0] / 480.0;
                };
                ASSERT_BETWEEN(0.85, forward_share(true, false), 0.95);
                ASSERT_BETWEEN(0.4, forward_share(true, true), 0.6);
                ASSERT_BETWEEN(0.05, forward_share(false, true), 0.15);
                ASSERT_BETWEEN(0.85, forward_share(true, false), 0.95);
                CPPUNIT_ASSERT_EQUAL(0, link.collisions);
                CPPUNIT_ASSERT_EQUAL(0, link.silences);
            }
    }

    void memory_is_flat_as_positions_and_numbers_wrap()
    {
        model link(link_plan(), true, room{ 24, unheard }, 7);
        link.odds = { 0.03, 0.01, 0.02, 0.02 };
        assert_flat_heap([&](int slots) {
            link.exchange(slots - 500, { true, true });
            link.exchange(500, {});
        });
        for (const int end : { 0, 1 }) {
            CPPUNIT_ASSERT(link[end].status().delivered_bytes > 1 << 24);
            CPPUNIT_ASSERT_EQUAL(link.packets[end].sent, link.packets[end].arrived);
        }
    }

    void memory_is_flat_in_a_blackout()
    {
        model link(link_plan(2e6, 16, 0), false, weak_direct, 8);
        byte_traffic stream(1'000'000);
        link.carry(stream, 400);
        link.where = dark;
        assert_flat_heap([&](int slots) { link.carry(stream, slots); });
        CPPUNIT_ASSERT(stream.read < stream.length && !link[0].status().up);
        link.where = weak_direct;
        finish(link, stream, 3000);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(tdd_policy_test);
