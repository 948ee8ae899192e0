// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/delay_profile.h"
#include "phy/slot_tracker.h"
#include "signals.h"

using namespace gr::ldpcl;

class timing_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(timing_test);
    CPPUNIT_TEST(the_tracker_converges_on_a_drift);
    CPPUNIT_TEST(its_cfo_is_a_weighted_mean);
    CPPUNIT_TEST(it_keeps_a_timing_that_a_search_confirms);
    CPPUNIT_TEST(the_profile_spans_the_paths);
    CPPUNIT_TEST(noise_is_no_path);
    CPPUNIT_TEST(the_mean_delay_is_the_centre_of_power);
    CPPUNIT_TEST_SUITE_END();

    const slot_layout d_layout{ 2, 1000 };

    // A line through N points with noise s ends within 2 s / sqrt(N), and has its slope
    // within s sqrt(12 / N^3).
    void the_tracker_converges_on_a_drift()
    {
        constexpr double noise = 0.1;
        for (const double drift : { -80e-6, 0.0, 4e-6 }) {
            slot_tracker tracker;
            tracker.acquire({ 500 }, d_layout);
            gaussian_source random(1);
            double start_squares = 0, drift_squares = 0;
            for (int slot = 0; slot < 2300; slot++) {
                const double late =
                    500.4 + slot * 2832 * (1 + drift) - tracker.timing().start;
                if (slot >= 300) {
                    start_squares += late * late / 2000;
                    drift_squares +=
                        std::pow((tracker.timing().drift - drift) * 2832, 2) / 2000;
                }
                tracker.correct_timing(tracker.timing().start + late +
                                       random(2 * noise * noise).real());
                tracker.advance();
            }
            ASSERT_BETWEEN(0.5, std::sqrt(start_squares) / (2 * noise / 8), 1.2);
            ASSERT_BETWEEN(
                0.5, std::sqrt(drift_squares) / (noise * std::sqrt(12) / 512), 1.2);
        }
    }

    void its_cfo_is_a_weighted_mean()
    {
        slot_tracker tracker;
        tracker.acquire({ 0, 0, 0.5 }, d_layout);
        for (const auto& [cfo, weight] :
             { std::pair{ 1e-3, 1.0 }, { 2e-3, 1.0 }, { 9e-3, 0.5 } })
            tracker.correct_cfo(cfo, weight);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(7.5e-3 / 2.5, tracker.timing().cfo, 1e-8);
    }

    void it_keeps_a_timing_that_a_search_confirms()
    {
        slot_tracker tracker;
        CPPUNIT_ASSERT(!tracker.acquire({ 100.25 }, d_layout));
        CPPUNIT_ASSERT(tracker.acquire({ 107 + 5 * 2832 }, d_layout));
        CPPUNIT_ASSERT_DOUBLES_EQUAL(100.25 + 5 * 2832, tracker.timing().start, 1e-9);
        CPPUNIT_ASSERT(!tracker.acquire({ 200 + 9 * 2832 }, d_layout));
        CPPUNIT_ASSERT_DOUBLES_EQUAL(200 + 9 * 2832, tracker.timing().start, 1e-9);
        CPPUNIT_ASSERT(
            !tracker.acquire({ 201 + 9 * 2832, 0, 1e-3 }, d_layout)); // another sender
        CPPUNIT_ASSERT_EQUAL(1e-3, tracker.timing().cfo);
    }

    grid row_of(const std::vector<ray>& paths) const
    {
        grid row(d_layout.fft_size);
        for (int subcarrier = 0; subcarrier < d_layout.band(); subcarrier++) {
            const int column = d_layout.first_column() + subcarrier;
            row[column] = response_of(paths, column, d_layout.fft_size);
        }
        return row;
    }

    void the_profile_spans_the_paths()
    {
        delay_profile profile(d_layout);
        gaussian_source random(1);
        for (int slot = 0; slot < 64; slot++) {
            grid row = row_of({ { -11, random(0.03) },
                                { 2, 1 },
                                { 9, random(0.3) },
                                { 27, random(0.003) } });
            random.add_to(row, 1e-3);
            profile.add(row);
        }
        for (const auto& [share, first, last] : { std::tuple{ 0.6f, 2, 2 },
                                                  { 0.1f, 2, 9 },
                                                  { 0.01f, -11, 9 },
                                                  { 1e-3f, -11, 27 } }) {
            CPPUNIT_ASSERT_EQUAL(first, profile.paths(share).value().first);
            CPPUNIT_ASSERT_EQUAL(last, profile.paths(share).value().last);
        }
        profile.forget();
        CPPUNIT_ASSERT(!profile.paths(0.1f));
    }

    void noise_is_no_path()
    {
        delay_profile profile(d_layout);
        gaussian_source random(2);
        for (int slot = 0; slot < 8; slot++)
            profile.add(random.values(d_layout.fft_size));
        CPPUNIT_ASSERT(!profile.paths(1e-3f));
    }

    void the_mean_delay_is_the_centre_of_power()
    {
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            -7.3, mean_delay(row_of({ { -7.3, { 0, 1 } } })), 1e-3);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            4, mean_delay(row_of({ { 2, 1 }, { 12, 0.5f } })), 0.2);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(timing_test);
