// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/synchroniser.h"
#include "slots.h"

using namespace gr::ldpcl;

class synchroniser_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(synchroniser_test);
    CPPUNIT_TEST(it_finds_the_start_and_the_cfo);
    CPPUNIT_TEST(a_spur_does_not_hide_a_slot);
    CPPUNIT_TEST(noise_and_silence_rarely_pass);
    CPPUNIT_TEST_SUITE_END();

    //! Slots over three paths, at 8 dB in a resource element, with a spur of \p spur
    //! times their power.
    static void check(double spur)
    {
        for (const int waveform : { 1, 2 }) {
            const slot_layout layout(waveform, 1000);
            synchroniser finder(layout);
            slot_writer writer(layout);
            gaussian_source random(waveform);
            constexpr int trials = 40;
            int hits = 0;
            double squares = 0; // in subcarriers
            for (int trial = 0; trial < trials; trial++) {
                const sender who = trial % 2 == 0 ? from_source : from_relay;
                const size_t start = trial * (finder.stride() - 1) / (trials - 1);
                const double cfo = (2 * random.uniform() - 1) * 1.75 / 128;
                std::vector<complex> heard =
                    random.values(finder.reach(), sample_noise(layout, 0.16));
                write_words(layout, full_slot(layout, who), random, writer);
                propagate(
                    writer.samples({ 0, 0, cfo }),
                    { { 0, phasor(random.uniform()) }, { 4, 0.3f }, { 9, { 0, 0.2f } } },
                    start,
                    heard);
                for (size_t i = 0; i < heard.size(); i++)
                    heard[i] += static_cast<float>(0.15 * std::sqrt(spur)) *
                                phasor(0.0617 * static_cast<double>(i));
                const auto found = finder.look(heard, layout.pilot_set_of(who));
                if (!found || std::abs(found->start - static_cast<double>(start)) > 1)
                    continue;
                hits++;
                squares += std::pow((found->cfo - cfo) * layout.fft_size, 2);
            }
            ASSERT_BETWEEN(trials - 1, hits, trials);
            ASSERT_BETWEEN(0, std::sqrt(squares / hits), spur > 0 ? 0.1 : 0.02);
        }
    }

    void it_finds_the_start_and_the_cfo() { check(0); }
    void a_spur_does_not_hide_a_slot() { check(10); }

    // In white noise a squared correlation is exponential, with a mean of 1 / fft_size.
    // Each of a look's 19,000 or fewer tries passes once in exp(12 fft_size / band).
    void noise_and_silence_rarely_pass()
    {
        for (const int waveform : { 1, 2 }) {
            const slot_layout layout(waveform, 1000);
            synchroniser finder(layout);
            gaussian_source random(3);
            int finds = 0;
            for (int look = 0; look < 200; look++)
                finds += finder.look(random.values(finder.reach()), look % 2) ? 1 : 0;
            ASSERT_BETWEEN(0, finds, 3);
            CPPUNIT_ASSERT(!finder.look(std::vector<complex>(finder.reach()), 0));
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(synchroniser_test);
