// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/noise_map.h"
#include "phy/tone_canceller.h"
#include "slots.h"

using namespace gr::ldpcl;

class tone_canceller_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(tone_canceller_test);
    CPPUNIT_TEST(the_map_weighs_only_a_noisy_column_down);
    CPPUNIT_TEST(one_wild_slot_hardly_moves_it);
    CPPUNIT_TEST(tones_between_subcarriers_go_down_to_the_noise);
    CPPUNIT_TEST(noise_holds_no_tone);
    CPPUNIT_TEST_SUITE_END();

    static void
    feed(noise_map& map, gaussian_source& random, int slots, double in_column_20)
    {
        for (int slot = 0; slot < slots; slot++)
            for (size_t column = 0; column < 64; column++)
                map.add(column,
                        static_cast<float>(mean_power(
                            random.values(8, column == 20 ? in_column_20 : 2))),
                        8);
        map.update();
    }

    void the_map_weighs_only_a_noisy_column_down()
    {
        noise_map map(64);
        gaussian_source random(1);
        feed(map, random, 100, 10);
        ASSERT_BETWEEN(6.5, map.excess()[20], 9.5);
        ASSERT_BETWEEN(0.17, map.weights()[20], 0.24);
        CPPUNIT_ASSERT_EQUAL(ptrdiff_t{ 63 },
                             std::count(map.weights().begin(), map.weights().end(), 1));
        map.forget(20);
        CPPUNIT_ASSERT_EQUAL(1.0f, map.weights()[20]);
    }

    void one_wild_slot_hardly_moves_it()
    {
        noise_map map(64);
        gaussian_source random(2);
        feed(map, random, 100, 2);
        feed(map, random, 1, 1e6);
        ASSERT_BETWEEN(0.6, map.weights()[20], 1);
    }

    struct tone {
        double subcarriers; //!< from the carrier
        double power;       //!< over a resource element's noise
    };

    //! Of noise of power 1 and \p tones, it must leave no more than \p most of the tones.
    static void check(int waveform, const std::vector<tone>& tones, double most)
    {
        const slot_layout layout(waveform, 1000);
        constexpr double cfo = 1e-3;
        const auto frequency_of = [&](tone one) {
            return cfo + one.subcarriers / layout.fft_size;
        };
        ofdm modem(layout.fft_size, layout.subcarrier_power);
        tone_tracker tracker(layout);
        tone_canceller canceller(layout, tracker);
        const auto& found = tracker.tones().tones;
        noise_map map(layout.fft_size);
        gaussian_source random(3);
        const grid_powers precisions(layout.elements(), 1);
        double left = 0;
        for (int slot = 0; slot < 150; slot++) {
            const slot_timing timing{ 1.0 * slot * layout.length(), 0, cfo };
            std::vector<complex> samples(layout.body());
            for (const tone one : tones)
                for (int i = 0; i < layout.body(); i++)
                    samples[i] += static_cast<float>(
                                      std::sqrt(one.power * layout.subcarrier_power)) *
                                  phasor(frequency_of(one) * (timing.start + i));
            grid heard(layout.elements());
            modem.demodulate(samples, timing, heard);
            const grid noise = random.values(heard.size());
            std::transform(
                heard.begin(), heard.end(), noise.begin(), heard.begin(), std::plus<>());
            canceller.subtract(timing, 0, heard);
            grid residual = heard;
            canceller.refine(precisions, residual, heard);
            left +=
                slot < 100 ? 0 : mean_square_error(heard, noise) * layout.fft_size / 50;
            for (size_t element = 0; element < residual.size(); element++)
                map.add(element % layout.fft_size, power_of(residual[element]), 1);
            map.update();
            tracker.learn(canceller.measurements());
            if (const auto column =
                    tracker.search(timing, map.weights(), precisions, residual))
                map.forget(*column);
        }
        ASSERT_BETWEEN(0, left, most);
        CPPUNIT_ASSERT_EQUAL(tones.size(), found.size());
        for (const tone one : tones) {
            double error = 1;
            for (size_t i = 0; i < found.size(); i++)
                error = std::min(error, std::abs(found[i].frequency - frequency_of(one)));
            ASSERT_BETWEEN(0, error * layout.length(), 0.01); // cycles a slot
        }

        // Tones that have gone must not be put into the next slot.
        grid quiet = random.values(layout.elements(), 1e-3);
        const grid before = quiet;
        canceller.subtract({ 150.0 * layout.length(), 0, cfo }, 0, quiet);
        tracker.learn(canceller.measurements());
        CPPUNIT_ASSERT(quiet == before && found.empty());
    }

    // Fitting an amplitude to each slot by itself would leave 1 / symbols for each tone.
    void tones_between_subcarriers_go_down_to_the_noise()
    {
        check(1, { { 17.5, 1000 }, { -9.27, 30 } }, 2.0 / 14);
        check(2, { { 17.5, 1000 }, { -80.27, 30 } }, 2.0 / 8);
    }

    void noise_holds_no_tone() { check(2, {}, 0); }
};

CPPUNIT_TEST_SUITE_REGISTRATION(tone_canceller_test);
