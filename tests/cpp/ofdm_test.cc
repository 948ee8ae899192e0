// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/ofdm.h"
#include "signals.h"

using namespace gr::ldpcl;

class ofdm_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(ofdm_test);
    CPPUNIT_TEST(it_is_a_direct_sum_of_tones);
    CPPUNIT_TEST(a_path_within_the_prefix_is_a_phase_ramp);
    CPPUNIT_TEST_SUITE_END();

    static constexpr int symbols = 3, cyclic_prefix = 32;
    static constexpr float subcarrier_power = 0.01f;

    static std::vector<complex>
    direct_sum(const grid& rows, int size, const slot_timing& timing)
    {
        std::vector<complex> all;
        for (int s = 0; s < symbols; s++) {
            const double lag = timing.start - std::round(timing.start) +
                               timing.drift * s * (size + cyclic_prefix);
            for (int i = -cyclic_prefix; i < size; i++) {
                complex sum = 0;
                for (int subcarrier = -size / 2; subcarrier < size / 2; subcarrier++)
                    sum += rows[s * size + size / 2 + subcarrier] *
                           phasor(subcarrier * (i - lag) / size);
                all.push_back(sum * std::sqrt(subcarrier_power) *
                              phasor(timing.cfo * static_cast<double>(all.size())));
            }
        }
        return all;
    }

    void it_is_a_direct_sum_of_tones()
    {
        for (const int size : { 128, 320 })
            for (const slot_timing& timing : { slot_timing{},
                                               { 1000.3 },
                                               { 0, 0, 0.0123 },
                                               { 77.6, 1e-4, -0.004 } }) {
                ofdm modem(size, subcarrier_power);
                const grid rows = gaussian_source(1).values<grid>(symbols * size);
                const std::vector<complex> expected = direct_sum(rows, size, timing);
                std::vector<complex> samples(expected.size()), back(rows.size());
                modem.modulate(rows, timing, samples);
                ASSERT_BETWEEN(0, mean_square_error(samples, expected), 1e-8);
                modem.demodulate(expected, timing, back);
                ASSERT_BETWEEN(0, mean_square_error(back, rows), 1e-8);
            }
    }

    static double error_with(const std::vector<ray>& paths)
    {
        constexpr int size = 320, start = 20;
        ofdm modem(size, subcarrier_power);
        grid rows = gaussian_source(2).values<grid>(symbols * size), back(rows.size());
        std::vector<complex> sent(symbols * (size + cyclic_prefix)),
            heard(sent.size() + 2 * start);
        modem.modulate(rows, {}, sent);
        propagate(sent, paths, start, heard);
        modem.demodulate(span(heard).subspan(start), {}, back);
        for (size_t element = 0; element < rows.size(); element++)
            rows[element] *= response_of(paths, element % size, size);
        return mean_square_error(back, rows);
    }

    void a_path_within_the_prefix_is_a_phase_ramp()
    {
        ASSERT_BETWEEN(
            0, error_with({ { -16, 0.5f }, { 3, { 0, 1 } }, { 16, 0.5f } }), 1e-8);
        // Each sample too far brings in one of another symbol, and loses one of its own.
        for (const double delay : { -20, 20 })
            ASSERT_BETWEEN(0.5, error_with({ { delay, 1 } }) / (2 * 4.0 / 320), 2);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(ofdm_test);
