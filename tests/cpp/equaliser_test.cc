// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/equaliser.h"
#include "signals.h"

using namespace gr::ldpcl;

class equaliser_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(equaliser_test);
    CPPUNIT_TEST(a_flat_channel_keeps_its_snr);
    CPPUNIT_TEST(two_paths_leave_the_mmse_error);
    CPPUNIT_TEST(a_jammed_element_costs_only_its_share);
    CPPUNIT_TEST_SUITE_END();

    //! Holds both the variance that it gives and the error that it makes to \p expected.
    template <typename Noise>
    static void check(const std::vector<ray>& paths, Noise noise_in, double expected)
    {
        const slot_layout layout(2, 999);
        const pilot_set& place = layout.pilot_sets[1];
        gaussian_source random(1);
        dft_spreader spread(layout);
        equaliser subject(layout);
        grid response(layout.elements());
        grid_powers noise(layout.elements());
        for (size_t element = 0; element < response.size(); element++) {
            response[element] =
                response_of(paths, element % layout.fft_size, layout.fft_size);
            noise[element] = noise_in(element);
        }
        constexpr int rounds = 60;
        double said = 0, made = 0;
        for (int round = 0; round < rounds; round++) {
            const int block = round % layout.blocks;
            const std::vector<float> word = random.word(layout.n);
            std::vector<float> estimate(layout.n);
            grid heard(layout.elements());
            spread.spread(place, block, word, heard);
            for (size_t element = 0; element < heard.size(); element++)
                heard[element] =
                    heard[element] * response[element] + random(noise[element]);
            said +=
                subject.estimate({ place, heard.data(), response.data(), noise.data() },
                                 block,
                                 estimate) /
                rounds;
            made += mean_square_error(estimate, word) / rounds;
        }
        ASSERT_BETWEEN(
            0.92, said / expected, 1.08); // the data elements only sample the band
        ASSERT_BETWEEN(0.96, made / said, 1.04);
    }

    static double unbiased(double mmse) { return mmse / (1 - mmse); }

    void a_flat_channel_keeps_its_snr()
    {
        for (const float noise : { 1e-3f, 4.0f })
            check(
                { { 2.5, { 0, 2 } } }, [=](size_t) { return noise; }, noise / 4);
    }

    // The mean of 1 / (a + b cos x) is 1 / sqrt(a^2 - b^2), and the band holds whole
    // periods of this one.
    void two_paths_leave_the_mmse_error()
    {
        constexpr float noise = 0.1f;
        const std::vector<ray> paths = { { 0, 1 }, { 4, 0.8f } };
        const double expected =
            unbiased(noise / std::sqrt(std::pow(1.64 + noise, 2) - 1.6 * 1.6));
        check(
            paths, [](size_t) { return noise; }, expected);
        grid row;
        for (size_t column = 0; column < 320; column++)
            row.push_back(response_of(paths, column, 320));
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            expected,
            equaliser::variance(row, noise, std::vector<float>(row.size())),
            1e-4);
    }

    void a_jammed_element_costs_only_its_share()
    {
        check(
            { { 0, 1 } },
            [](size_t element) { return element % 11 == 0 ? 1e4f : 0.1f; },
            unbiased(1.0 / 11 + 10.0 / 11 * 0.1 / 1.1));
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(equaliser_test);
