// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/codec_table.h"
#include "phy/carrier_follower.h"
#include "phy/channel_report.h"
#include "phy/slot_receiver.h"
#include "slots.h"

using namespace gr::ldpcl;

class precoder_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(precoder_test);
    CPPUNIT_TEST(any_two_channels_line_up_within_the_power);
    CPPUNIT_TEST(a_faded_subcarrier_is_given_up_by_both);
    CPPUNIT_TEST(the_match_has_its_closed_form);
    CPPUNIT_TEST(a_report_keeps_the_alignment);
    CPPUNIT_TEST(a_damaged_or_stale_report_is_not_used);
    CPPUNIT_TEST(the_follower_foresees_clock_and_phase);
    CPPUNIT_TEST(the_relay_decodes_the_sum_and_neither_word);
    CPPUNIT_TEST_SUITE_END();

    const slot_layout layout{ slot_layout::former_for_sums, 1000 };

    std::vector<complex> row_of(const std::vector<ray>& paths) const
    {
        std::vector<complex> row(layout.fft_size);
        for (int subcarrier = 0; subcarrier < layout.band(); subcarrier++)
            row[layout.first_column() + subcarrier] =
                response_of(paths, layout.first_column() + subcarrier, layout.fft_size);
        return row;
    }

    //! Paths of 0, -10 and -16 dB.
    static std::vector<ray> room(gaussian_source& random, double delay, float gain)
    {
        std::vector<ray> paths;
        for (const float size : { 1.0f, 0.316f, 0.158f })
            paths.push_back({ delay++, gain * size * phasor(random.uniform()) });
        return paths;
    }

    void any_two_channels_line_up_within_the_power()
    {
        gaussian_source random(1);
        precoder design(layout);
        for (int trial = 0; trial < 50; trial++) {
            row_pair rows;
            for (auto& row : rows)
                row = row_of(
                    { { -4.3, random() }, { -2, random() }, { 3.5, random(0.3) } });
            design.design(rows);
            ASSERT_BETWEEN(-0.3, std::max(design.power_db(0), design.power_db(1)), 1e-4);
            for (size_t column = 0; column < rows[0].size(); column++) {
                const complex one = design.weights(0)[column],
                              other = design.weights(1)[column];
                ASSERT_BETWEEN(0, std::max(power_of(one), power_of(other)), 4.001);
                ASSERT_BETWEEN(
                    0, std::abs(one * rows[0][column] - other * rows[1][column]), 1e-5);
            }
        }
    }

    void a_faded_subcarrier_is_given_up_by_both()
    {
        row_pair rows = { row_of({ { 0, 1 } }), row_of({ { 0, 1 } }) };
        rows[1][100] = 0.01f;
        rows[1][101] = 0;
        precoder design(layout);
        design.design(rows);
        for (const int side : { 0, 1 }) {
            ASSERT_BETWEEN(0, std::abs(design.weights(side)[100]), 0);
            ASSERT_BETWEEN(0, std::abs(design.weights(side)[101]), 0);
            ASSERT_BETWEEN(0.98, std::abs(design.weights(side)[102]), 1.02);
        }
    }

    // The sum has the power 2 cos^2(a / 2), and the difference 2 sin^2(a / 2).
    void the_match_has_its_closed_form()
    {
        precoder design(layout);
        const std::vector<complex> flat = row_of({ { 0, 1 } });
        design.design({ flat, flat });
        const std::vector<complex> turned = row_of({ { 0, phasor(6.0 / 360) } });
        const auto [degrees, level_db] = design.judge({ flat, turned }, 1e-3f);
        const double noise = 1e-3 + 2 * std::pow(std::sin(3 * M_PI / 180), 2);
        ASSERT_BETWEEN(5.99, degrees, 6.01);
        ASSERT_BETWEEN(-0.05, level_db - db(1 / noise - 0.5), 0.05);
    }

    void a_report_keeps_the_alignment()
    {
        gaussian_source random(2);
        channel_reports reports(layout, 16, 32);
        for (const auto& [bytes, most_degrees] : { std::pair(187, 0.7), { 125, 4.5 } })
            for (int trial = 0; trial < 20; trial++) {
                const row_pair rows = {
                    row_of(room(random, -8 + 12 * random.uniform(), 0.1f)),
                    row_of(room(random, -8 + 12 * random.uniform(), 3))
                };
                std::vector<uint8_t> payload(bytes);
                reports.write(rows, 17, payload);
                CPPUNIT_ASSERT(reports.read(17, 32, payload));
                ASSERT_BETWEEN(
                    0,
                    reports.precoder_for(47)->judge({ rows[0], rows[1] }, 0).degrees,
                    most_degrees);
            }
    }

    void a_damaged_or_stale_report_is_not_used()
    {
        channel_reports reports(layout, 16, 32);
        std::vector<uint8_t> payload(187);
        reports.write({ row_of({ { 0, 1 } }), row_of({ { 2, 1 } }) }, 1, payload);
        for (size_t bit = 0; bit < 8 * payload.size(); bit += 7) {
            std::vector<uint8_t> copy = payload;
            copy[bit / 8] ^= 1 << bit % 8;
            CPPUNIT_ASSERT(!reports.read(1, 16, copy) &&
                           reports.precoder_for(16) == nullptr);
        }
        CPPUNIT_ASSERT(reports.read(1, 16, payload));
        CPPUNIT_ASSERT(reports.precoder_for(32) == nullptr &&
                       reports.precoder_for(80) == nullptr);
        reports.forget_before(31);
        CPPUNIT_ASSERT(reports.precoder_for(31) != nullptr);
        reports.forget_before(32);
        CPPUNIT_ASSERT(reports.precoder_for(31) == nullptr);
    }

    // Against a clock that is 3 ppm slow, through a receiver whose own tracking jitters.
    void the_follower_foresees_clock_and_phase()
    {
        constexpr double drift = 3e-6, cfo = -1.4e-3, middle = 1584;
        const double period = layout.length() * (1 + drift);
        gaussian_source random(3);
        const std::vector<ray> paths = room(random, 0, 1);
        carrier_follower follower(layout);
        std::optional<std::pair<double, complex>> first;
        for (int slot = 0; slot < 400; slot++) {
            const double start = 1000.3 + slot * period;
            const slot_timing read{ start + 8 + random(0.1).real(),
                                    0,
                                    cfo + random(1e-11).real() };
            std::vector<ray> seen = paths;
            for (ray& one : seen)
                one = { one.delay + start - read.start,
                        one.gain * phasor(cfo * (std::round(read.start) + middle) -
                                          read.cfo * middle) };
            std::vector<complex> row = row_of(seen);
            random.add_to(span(row).subspan(layout.first_column(), layout.band()), 1e-3);
            follower.add(read, { read.start - 8, 0, read.cfo }, row);
            if (slot < 300)
                continue;
            const auto [timing, rotation] =
                follower.at({ start + 15 * period }, 50).value();
            const double late = timing.start - (start + 15 * period - 50);
            const complex off = rotation * phasor(-cfo * std::round(timing.start));
            first = first.value_or(std::pair(late, off));
            ASSERT_BETWEEN(-0.005, late - first->first, 0.005);
            ASSERT_BETWEEN(-1.2, std::arg(off / first->second) * 180 / M_PI, 1.2);
        }
    }

    // At the levels of the scenario two-way, and the rate that the link takes there.
    void the_relay_decodes_the_sum_and_neither_word()
    {
        const codebook::sptr book = codebook::preset("rate-3.0");
        split_codec words(split::make(book, "whole"));
        point_decoder thorough(book->model(), { algorithm::sum_product, 100 });
        gaussian_source random(4);
        const std::array paths = { room(random, 3, 1), room(random, 6, 2) };
        precoder design(layout);
        design.design({ row_of(paths[0]), row_of(paths[1]) });
        const auto draw = impl(*book).typical_points();
        slot_writer writer(layout);
        learning_receiver learner(layout);
        slot_receiver& relay = learner.slot;
        std::vector<float> word(layout.n);
        std::vector<int32_t> got(layout.n);
        std::array sent = { got, got };
        for (int slot = 0; slot < 10; slot++) {
            std::vector<complex> heard =
                random.values(layout.length(), sample_noise(layout, std::pow(10, -2.58)));
            for (const int side : { 0, 1 }) {
                draw(2 * slot + side, sent[side].data());
                book->modulate(sent[side].data(), word.data(), 1);
                writer.begin({ sender_on(side), content::word, 1 });
                writer.put(0, word);
                writer.precode(design.weights(side), 1);
                propagate(writer.samples({}), paths[side], 0, heard);
            }
            relay.load(heard, {});
            for (const int side : { 0, 1 }) {
                relay.admit(relay.read_control(sender_on(side)).value());
                relay.precode(sender_on(side), design.weights(side));
            }
            relay.settle();
            for (const int side : { 0, 1 }) {
                const float variance = relay.equalise(sender_on(side), 0, word);
                ASSERT_BETWEEN(-0.5, db(variance), 0.5); // 3 bits need 18 dB
                decode_status status;
                thorough.decode({ word.data(), 1, variance }, 1, got.data(), &status);
                CPPUNIT_ASSERT(!status.converged && got != sent[side]);
            }
            CPPUNIT_ASSERT(words.sum.value().decode(
                { word.data(), 1, relay.equalise(from_both_ends, 0, word) }, got));
            for (int i = 0; i < layout.n; i++)
                CPPUNIT_ASSERT_EQUAL(sent[0][i] + sent[1][i], got[i]);
            learner.finish();
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(precoder_test);
