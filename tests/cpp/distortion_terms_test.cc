// SPDX-License-Identifier: GPL-3.0-or-later
#include "helpers.h"
#include "phy/distortion_terms.h"
#include "slots.h"

using namespace gr::ldpcl;

class distortion_terms_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(distortion_terms_test);
    CPPUNIT_TEST(each_matches_the_flaw_in_the_samples);
    CPPUNIT_TEST_SUITE_END();

    using sizes = distortion_terms::sizes;

    //! The power that they leave of flaws made sample by sample, over that of the flaws.
    static double left_of(int waveform, const sizes& flaws)
    {
        const slot_layout layout(waveform, 1000);
        const size_t size = layout.fft_size;
        const slot_timing timing{ 0, 0, 1.3e-3 };
        gaussian_source random(1);
        grid sent(layout.elements()), response(sent), heard(sent);
        for (size_t row = 0; row < sent.size(); row += size)
            for (int subcarrier = 0; subcarrier < layout.band(); subcarrier++)
                sent[row + layout.first_column() + subcarrier] =
                    std::polar(1.0f, std::arg(random()));
        ofdm modem(layout.fft_size, layout.subcarrier_power);
        std::vector<complex> samples(layout.body());
        modem.modulate(sent, timing, samples);

        const auto gain_at = [&](double time) {
            return complex(0.6f, -0.5f) + flaws[distortion_terms::movement] *
                                              complex(0, 1e-4f) *
                                              static_cast<float>(time);
        };
        const float power = layout.subcarrier_power * static_cast<float>(layout.band());
        for (size_t i = 0; i < samples.size(); i++) {
            const complex x = samples[i], gain = gain_at(static_cast<double>(i));
            const float excess =
                (std::norm(x) - 2 * power) / (slot_layout::rms * slot_layout::rms);
            samples[i] = gain * (x + flaws[distortion_terms::sent_image] * std::conj(x) +
                                 flaws[distortion_terms::compression] * excess * x) +
                         flaws[distortion_terms::heard_image] * std::conj(gain * x);
        }
        modem.demodulate(samples, timing, heard);
        for (size_t element = 0; element < sent.size(); element++) {
            const size_t window = element / size * layout.symbol_length() +
                                  slot_layout::cyclic_prefix - ofdm::backoff;
            response[element] = gain_at(static_cast<double>(2 * window + size - 1) / 2);
            heard[element] -= sent[element] * response[element];
        }

        const grid none(heard.size());
        const double before = mean_square_error(heard, none);
        const known_signal known{ sent, response, timing.cfo, timing.cfo };
        distortion_terms terms(layout);
        terms.begin_slot(known);
        for (int symbol = 0; symbol < layout.symbols(); symbol++)
            terms.subtract(known, symbol, flaws, layout.row_of(heard, symbol));
        return mean_square_error(heard, none) / before;
    }

    void each_matches_the_flaw_in_the_samples()
    {
        const sizes all = {
            { { 0.02f, 0.01f }, { -0.01f, 0.003f }, { -0.01f, 0.02f }, 1 }
        };
        on_every_target([&] {
            for (const int waveform : { 1, 2 }) {
                for (size_t i = 0; i < all.size(); i++) {
                    sizes alone{};
                    alone[i] = all[i];
                    ASSERT_BETWEEN(0, left_of(waveform, alone), 1e-5);
                }
                // What the moving channel does to the other flaws is left out.
                ASSERT_BETWEEN(0, left_of(waveform, all), 1e-3);
            }
        });
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(distortion_terms_test);
