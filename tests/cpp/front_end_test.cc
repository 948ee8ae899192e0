// SPDX-License-Identifier: GPL-3.0-or-later
//
// Steps of a radio's gain or clock, at nodes that answer what they hear. The air waits
// for those only behind blocks that are written in C++.

#include "blocks/blockwise.h"
#include "blocks/uhd_contract.h"
#include "lattice/codebook_impl.h"
#include "signals.h"

#include <gnuradio/ldpcl/emulated_sink.h>
#include <gnuradio/ldpcl/emulated_source.h>
#include <gnuradio/ldpcl/link_end.h>
#include <gnuradio/ldpcl/radio_receiver.h>
#include <gnuradio/ldpcl/radio_relay.h>
#include <gnuradio/ldpcl/radio_transmitter.h>
#include <gnuradio/top_block.h>

using namespace gr;
using namespace gr::ldpcl;

namespace {

using gnuradio::make_block_sptr;

constexpr double sample_rate = 2e6;
constexpr double head_start = 1000; // seconds, so that a clock can go back

struct radio_step {
    scenario::node radio;
    uint64_t at; //!< in samples
    double db, seconds;
};

//! Stands before or after a node, and makes its radio seem to take the step.
class stepper final : public sync_block
{
public:
    stepper(const radio_step& step, double start, bool hears)
        : sync_block("stepper", ports<complex>(), ports<complex>()),
          d_step(step),
          d_start(start),
          d_hears(hears)
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override
    {
        const uint64_t first = nitems_read(0);
        const auto gain = static_cast<float>(std::pow(10, d_step.db / 20));
        for (int i = 0; i < count; i++)
            static_cast<complex*>(out[0])[i] =
                static_cast<const complex*>(in[0])[i] *
                (d_hears && first + i >= d_step.at ? gain : 1);
        std::vector<tag_t> tags;
        get_tags_in_window(tags, 0, 0, count);
        for (tag_t tag : tags) {
            if (tag.key == uhd().rx_time)
                tag.value =
                    to_pmt(d_epoch = time_in(tag.value).value().after(head_start));
            if (tag.key == uhd().tx_time)
                tag.value = to_pmt(in_the_air(time_in(tag.value).value()));
            add_item_tag(0, tag);
        }
        if (d_hears && d_step.seconds != 0 && d_step.at >= first &&
            d_step.at < first + count)
            add_item_tag(
                0,
                d_step.at,
                uhd().rx_time,
                to_pmt(d_epoch.after(static_cast<double>(d_step.at) / sample_rate)
                           .after(d_step.seconds)));
        return count;
    }

    bool followed = false; //!< a burst was timed by the new clock

private:
    radio_time in_the_air(radio_time time)
    {
        const double since = time.since({}) - head_start - d_start;
        const bool is_new = std::abs(since - d_step.seconds) < std::abs(since);
        followed |= is_new;
        return time.after(-head_start).after(is_new ? -d_step.seconds : 0);
    }

    radio_step d_step;
    double d_start;
    bool d_hears;
    radio_time d_epoch;
};

template <typename Item>
class giver final : public sync_block
{
public:
    explicit giver(const std::vector<Item>& items)
        : sync_block("giver", io_signature::make(0, 0, 0), ports<Item>()), d_items(items)
    {
    }

    int
    work(int room, gr_vector_const_void_star& /*in*/, gr_vector_void_star& out) override
    {
        const size_t count = std::min<size_t>(room, d_items.size() - nitems_written(0));
        std::copy_n(
            d_items.data() + nitems_written(0), count, static_cast<Item*>(out[0]));
        return count > 0 ? static_cast<int>(count) : WORK_DONE;
    }

private:
    std::vector<Item> d_items;
};

template <typename Item>
class keeper final : public sync_block
{
public:
    keeper() : sync_block("keeper", ports<Item>(), io_signature::make(0, 0, 0)) {}

    int
    work(int count, gr_vector_const_void_star& in, gr_vector_void_star& /*out*/) override
    {
        std::copy_n(static_cast<const Item*>(in[0]), count, std::back_inserter(items));
        return count;
    }

    std::vector<Item> items;
};

//! Every receiver has an offset among the data subcarriers, and a spur over its noise.
scenario flawed_room(bool two_way)
{
    scenario room;
    for (scenario::radio& one : room.radios) {
        one.dc_dbfs = -38;
        one.leakage_dbfs = -50;
        one.spurs = { { 110e3, -57 } };
        one.latency_ms = 10;
    }
    room.radios[scenario::source].ppm = two_way ? 0 : 15;
    for (const scenario::link& one :
         { scenario::link{ scenario::source, scenario::relay, 28, 1.4 },
           { scenario::source, scenario::destination, 14, 4.8 },
           { scenario::relay, scenario::destination, 36, 2.7 } }) {
        room.links.push_back(one);
        room.links.push_back({ one.to, one.from, one.snr_db, one.delay });
    }
    room.links.push_back({ scenario::relay, scenario::relay, 38, 2 });
    return room;
}

struct stepping_radios {
    stepping_radios(const radio_step& step, bool two_way)
        : step(step),
          medium(air::make(flawed_room(two_way), sample_rate, step.at)),
          before(make_block_sptr<stepper>(step, medium->time_now(step.radio), true)),
          after(make_block_sptr<stepper>(step, medium->time_now(step.radio), false))
    {
    }

    void hear(scenario::node radio, const basic_block_sptr& node)
    {
        join(emulated_source::make(medium, radio),
             radio == step.radio ? before : nullptr,
             node);
    }

    void send(scenario::node radio, const basic_block_sptr& node)
    {
        join(node,
             radio == step.radio ? after : nullptr,
             emulated_sink::make(medium, radio));
    }

    void join(const basic_block_sptr& from,
              const basic_block_sptr& through,
              const basic_block_sptr& to)
    {
        if (through)
            top->connect(from, 0, through, 0);
        top->connect(through ? through : from, 0, to, 0);
    }

    radio_step step;
    air::sptr medium;
    std::shared_ptr<stepper> before, after;
    top_block_sptr top = make_top_block("radios");
};

} // namespace

class front_end_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(front_end_test);
    CPPUNIT_TEST(a_step_of_gain_costs_two_slots_and_their_partners);
    CPPUNIT_TEST(a_fixed_rate_node_follows_its_clock);
    CPPUNIT_TEST(a_link_follows_any_step);
    CPPUNIT_TEST_SUITE_END();

    static constexpr double gps_time = 1.4e9;

    //! At a fixed rate.
    static double slots_lost(const radio_step& step)
    {
        constexpr size_t blocks = 300;
        const radio_plan plan(kept_preset("dprime-1000"));
        const size_t n = plan.book->n();
        std::vector<int32_t> points(blocks * n);
        const auto draw = impl(*plan.book).typical_points();
        for (size_t block = 0; block < blocks; block++)
            draw(block, &points[block * n]);

        stepping_radios all(step, false);
        const auto source = radio_transmitter::make(plan, 0, false);
        const auto relay = radio_relay::make(plan);
        const auto destination = radio_receiver::make(plan);
        const auto copy = make_block_sptr<keeper<int32_t>>();
        source->set_start_time(all.medium->time_now(scenario::source) + 0.02);
        all.join(make_block_sptr<giver<int32_t>>(points), nullptr, source);
        all.send(scenario::source, source);
        all.hear(scenario::relay, relay);
        all.send(scenario::relay, relay);
        all.hear(scenario::destination, destination);
        all.join(destination, nullptr, copy);
        all.top->run();

        size_t right = 0;
        for (const int32_t* got = copy->items.data();
             got < copy->items.data() + copy->items.size();
             got += n)
            for (size_t block = 0; block < blocks; block++)
                right += std::equal(got, got + n, &points[block * n]) ? 1 : 0;
        return static_cast<double>(blocks - right) / plan.slot_blocks;
    }

    void a_step_of_gain_costs_two_slots_and_their_partners()
    {
        random_bits random(1);
        for (const scenario::node radio : { scenario::relay, scenario::destination })
            for (const double db : { -30, -12, -3, 3, 12, 30 })
                ASSERT_BETWEEN(
                    0, slots_lost({ radio, 280'000 + random.below(60'000), db, 0 }), 4);
    }

    // A relay leaves out one slot, to open a new burst.
    void a_fixed_rate_node_follows_its_clock()
    {
        for (const double seconds : { -500.0, -3.0000003, 30.5, gps_time }) {
            ASSERT_BETWEEN(0, slots_lost({ scenario::relay, 300'000, 0, seconds }), 1);
            CPPUNIT_ASSERT_EQUAL(
                0.0, slots_lost({ scenario::destination, 300'000, 0, seconds }));
        }
    }

    static void check_link(const radio_step& step, link_mode mode)
    {
        const link_plan plan(sample_rate, 16, 1, false, mode);
        std::vector<uint8_t> data(150'000);
        random_bits(2).scramble(data.data(), data.size());
        stepping_radios all(step, mode != link_mode::turns);
        const auto source = link_end::make(plan, link_end::role::source),
                   destination = link_end::make(plan, link_end::role::destination);
        const std::array<basic_block_sptr, 3> nodes{ source,
                                                     radio_relay::make(plan),
                                                     destination };
        for (const auto radio :
             { scenario::source, scenario::relay, scenario::destination }) {
            all.hear(radio, nodes[radio]);
            all.send(radio, nodes[radio]);
        }
        const auto copy = make_block_sptr<keeper<uint8_t>>();
        all.top->connect(make_block_sptr<giver<uint8_t>>(data), 0, source, 1);
        all.top->connect(destination, 1, copy, 0);
        all.top->run();
        CPPUNIT_ASSERT(copy->items == data);
        CPPUNIT_ASSERT_EQUAL(step.seconds != 0, all.after->followed);
        for (const auto& end : { source, destination })
            ASSERT_BETWEEN(0.2, end->link().seconds, 2);
    }

    void a_link_follows_any_step()
    {
        for (const auto radio :
             { scenario::source, scenario::relay, scenario::destination }) {
            check_link({ radio, 300'000, 0, -500 }, link_mode::turns);
            check_link({ radio, 300'000, 0, gps_time }, link_mode::turns);
            check_link({ radio, 300'000, 0, 30.5 }, link_mode::sum);
            check_link({ radio, 300'000, -30, 0 }, link_mode::turns);
            check_link({ radio, 300'000, 30, 0 }, link_mode::sum);
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(front_end_test);
