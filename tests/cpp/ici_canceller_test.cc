// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/ici_canceller.h"
#include "phy/ofdm.h"
#include "signals.h"

using namespace gr::ldpcl;

class ici_canceller_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(ici_canceller_test);
    CPPUNIT_TEST(it_leaves_the_lmmse_error);
    CPPUNIT_TEST_SUITE_END();

    static constexpr float noise = 1e-3f;

    //! The power that it leaves in a subcarrier, of a phase that swings once a symbol by
    //! \p rms.
    static double left_of(double rms)
    {
        constexpr int size = 128, first = 34, subcarriers = 60, symbols = 3000;
        ofdm modem(size, 1);
        ici_canceller ici(size, subcarriers + 1);
        ici_canceller::variances learnt;
        gaussian_source random(1);
        const std::vector<float> precisions(size, 1 / noise);
        double sum = 0;
        for (int s = 0; s < symbols; s++) {
            std::vector<complex> sent(size), heard(size);
            random.add_to(span(sent).subspan(first, subcarriers), 1);
            const span<complex> wave = modem.to_time(sent);
            const complex swing = random(2 * rms * rms);
            for (int i = 0; i < size; i++)
                wave[i] *= std::polar(1.0f, (swing * phasor(1.0 * i / size)).real());
            std::vector<complex> symbol(wave.end() - slot_layout::cyclic_prefix,
                                        wave.end());
            symbol.insert(symbol.end(), wave.begin(), wave.end());
            modem.demodulate(symbol, {}, heard);
            const std::vector<complex> added = random.values(size, noise);
            for (int subcarrier = 0; subcarrier < size; subcarrier++)
                heard[subcarrier] += added[subcarrier] - sent[subcarrier];
            ici.cancel(sent, precisions, heard, {}, learnt);
            sum += mean_square_error(heard, added) * size / subcarriers;
        }
        return sum / symbols;
    }

    // Two real unknowns, each fitted to 120 real numbers, cost at most 1/60 of the noise.
    void it_leaves_the_lmmse_error()
    {
        ASSERT_BETWEEN(0, left_of(0) / noise, 0.002);
        ASSERT_BETWEEN(0.01, left_of(0.02) / noise, 0.025); // of 0.4
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(ici_canceller_test);
