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
    CPPUNIT_TEST(a_tone_that_was_found_off_its_frequency_is_retuned);
    CPPUNIT_TEST(leakage_that_passed_for_the_offset_gets_its_frequency);
    CPPUNIT_TEST(an_offset_that_is_learnt_late_undoes_no_discovery);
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

    //! Hears tones in noise of power 1.
    struct tone_receiver {
        static constexpr double cfo = 1e-3;

        explicit tone_receiver(int waveform) : layout(waveform, 1000) {}

        double frequency_of(tone one) const
        {
            return cfo + one.subcarriers / layout.fft_size;
        }

        //! So many \p cycles a slot from the receiver's own offset.
        tone at_cycles(double cycles, double power) const
        {
            return { (cycles / layout.length() - cfo) * layout.fft_size, power };
        }

        //! Returns what it leaves of the tones.
        double read(const std::vector<tone>& tones, bool watches_offset = false)
        {
            timing.start += layout.length();
            std::vector<complex> samples(layout.body());
            for (const tone one : tones)
                for (int i = 0; i < layout.body(); i++)
                    samples[i] += static_cast<float>(
                                      std::sqrt(one.power * layout.subcarrier_power)) *
                                  phasor(frequency_of(one) * (timing.start + i));
            grid heard(layout.elements());
            modem.demodulate(samples, timing, heard);
            const grid noise = random.values<grid>(heard.size());
            std::transform(
                heard.begin(), heard.end(), noise.begin(), heard.begin(), std::plus<>());
            canceller.subtract(timing, 0, heard);
            residual = heard;
            if (watches_offset)
                canceller.watch_offset(precisions, residual);
            canceller.refine(precisions, residual, heard);
            return mean_square_error(heard, noise) * layout.fft_size;
        }

        double read_and_learn(const std::vector<tone>& tones, bool watches_offset = false)
        {
            const double left = read(tones, watches_offset);
            for (size_t element = 0; element < residual.size(); element++)
                map.add(element % layout.fft_size, power_of(residual[element]), 1);
            map.update();
            tracker.learn(canceller.measurements());
            if (const auto column =
                    tracker.search(timing, map.weights(), precisions, residual))
                map.forget(*column);
            return left;
        }

        void discover(tone one)
        {
            for (int slot = 0; slot < 20 && tracker.discoveries() == 0; slot++)
                read_and_learn({ one });
            check_found({ one }, 0.1);
        }

        //! Those alone, each to within \p cycles a slot.
        void check_found(const std::vector<tone>& tones, double cycles) const
        {
            const auto& found = tracker.tones().tones;
            CPPUNIT_ASSERT_EQUAL(tones.size(), found.size());
            for (const tone one : tones) {
                double error = 1;
                for (const tracked_tone& other : found)
                    error =
                        std::min(error, std::abs(other.frequency - frequency_of(one)));
                ASSERT_BETWEEN(0, error * layout.length(), cycles);
            }
        }

        const slot_layout layout;
        ofdm modem{ layout.fft_size, layout.subcarrier_power };
        tone_tracker tracker{ layout };
        tone_canceller canceller{ layout, tracker };
        noise_map map{ layout.fft_size };
        gaussian_source random{ 3 };
        const grid_powers precisions = grid_powers(layout.elements(), 1);
        slot_timing timing{ -1.0 * layout.length(), 0, cfo };
        grid residual;
    };

    //! It must leave no more than \p most of the tones.
    static void check(int waveform, const std::vector<tone>& tones, double most)
    {
        tone_receiver radio(waveform);
        double left = 0;
        for (int slot = 0; slot < 150; slot++)
            left += radio.read_and_learn(tones) * (slot < 100 ? 0 : 1.0 / 50);
        ASSERT_BETWEEN(0, left, most);
        radio.check_found(tones, 0.01);

        // Tones that have gone must not be put into the next slot.
        grid quiet = radio.random.values<grid>(radio.layout.elements(), 1e-3);
        const grid before = quiet;
        radio.timing.start += radio.layout.length();
        radio.canceller.subtract(radio.timing, 0, quiet);
        radio.tracker.learn(radio.canceller.measurements());
        CPPUNIT_ASSERT(quiet == before && radio.tracker.tones().tones.empty());
    }

    // Fitting an amplitude to each slot by itself would leave 1 / symbols for each tone.
    void tones_between_subcarriers_go_down_to_the_noise()
    {
        check(1, { { 17.5, 1000 }, { -9.27, 30 } }, 2.0 / 14);
        check(2, { { 17.5, 1000 }, { -80.27, 30 } }, 2.0 / 8);
    }

    void noise_holds_no_tone() { check(2, {}, 0); }

    void a_tone_that_was_found_off_its_frequency_is_retuned()
    {
        for (const double error : { -0.5, -0.35, 0.35, 0.5 }) {
            tone_receiver radio(2);
            radio.discover(radio.at_cycles(200, 100));
            const tone real = radio.at_cycles(200 + error, 100);
            for (int slot = 0; slot < 5; slot++)
                radio.read_and_learn({ real });
            radio.check_found({ real }, 0.05);
        }
    }

    void leakage_that_passed_for_the_offset_gets_its_frequency()
    {
        tone_receiver radio(2);
        const tone leakage = radio.at_cycles(-0.35, 1000);
        for (int slot = 0; slot < 5; slot++)
            radio.read_and_learn({ leakage }, slot == 0);
        radio.check_found({ leakage }, 0.05);
    }

    void an_offset_that_is_learnt_late_undoes_no_discovery()
    {
        tone_receiver radio(2);
        const tone offset = radio.at_cycles(0, 1000), spur = radio.at_cycles(200, 100);
        radio.read({ offset }, true);
        const tone_measurements early = radio.canceller.measurements();
        radio.discover(spur);
        radio.tracker.learn(early);
        radio.check_found({ offset, spur }, 0.1);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(tone_canceller_test);
