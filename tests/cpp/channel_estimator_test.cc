// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/channel_estimator.h"
#include "phy/channel_model.h"
#include "slots.h"

using namespace gr::ldpcl;

class channel_estimator_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(channel_estimator_test);
    CPPUNIT_TEST(a_still_channel_costs_one_shape_and_its_timing);
    CPPUNIT_TEST(a_moving_channel_costs_its_rank);
    CPPUNIT_TEST(it_learns_a_channel_that_changes);
    CPPUNIT_TEST_SUITE_END();

    static constexpr double noise = 0.01;

    struct errors {
        //! In units of the noise in a pilot over the number of those: least squares with
        //! so many unknowns would do as well.
        double shapes = 0;
        double noise = 0; //!< as it says, over the truth
    };

    //! The mean over the last 100 of 300 slots. \p channel(slot, symbol) gives the paths.
    template <typename Channel>
    static errors measure(int waveform, Channel channel)
    {
        const slot_layout layout(waveform, 1000);
        const pilot_set& place = layout.pilot_sets[0];
        channel_model model(
            layout, place, std::make_shared<channel_basis>(layout, place));
        const auto estimator = channel_estimator::make(model);
        const std::vector<float> weights(layout.fft_size, 1);
        gaussian_source random(1);
        slot_writer writer(layout);
        writer.begin({});
        const double unit =
            noise / layout.pilot_power / static_cast<double>(place.pilots.size());
        errors mean;
        grid truth(layout.elements()), heard(layout.elements());
        for (int slot = 0; slot < 300; slot++) {
            const complex jump = phasor(random.uniform());
            for (int symbol = 0; symbol < layout.symbols(); symbol++) {
                const std::vector<ray> paths = channel(slot, symbol);
                for (int subcarrier = 0; subcarrier < layout.band(); subcarrier++) {
                    const int column = layout.first_column() + subcarrier;
                    truth[symbol * layout.fft_size + column] =
                        jump * response_of(paths, column, layout.fft_size);
                }
            }
            for (const uint32_t element : place.pilots)
                heard[element] =
                    truth[element] * writer.elements()[element] + random(noise);
            estimator->begin_slot();
            estimator->fit(heard, writer.elements(), weights);
            model.learn(estimator->measurements(), weights);
            if (slot < 200)
                continue;
            mean.shapes += mean_square_error(estimator->response(), truth) *
                           layout.fft_size / layout.band() / unit / 100;
            mean.noise += estimator->noise() / noise / 100;
        }
        return mean;
    }

    static std::vector<ray> room(int /*slot*/, int /*symbol*/)
    {
        return { { -6.5, 0.8f }, { -2.2, { 0, 0.5f } }, { 7.7, -0.3f } };
    }

    // The whole basis has about 110 unknowns in waveform 2, and 25 in waveform 1, which
    // also fits the carrier's error to a few pilots.
    void a_still_channel_costs_one_shape_and_its_timing()
    {
        for (const int waveform : { 1, 2 }) {
            const errors left = measure(waveform, room);
            ASSERT_BETWEEN(1.5, left.shapes, waveform == 1 ? 6 : 3);
            ASSERT_BETWEEN(0.95, left.noise, 1.07);
        }
    }

    // Each of four paths has a gain and a slope of its own in each slot.
    void a_moving_channel_costs_its_rank()
    {
        const errors left = measure(2, [](int slot, int symbol) {
            gaussian_source random(100 + slot);
            std::vector<ray> paths;
            for (const double delay : { -8.0, -4.6, 1.3, 11.5 }) {
                const complex gain = random(0.25), slope = random(1e-3);
                paths.push_back(
                    { delay, gain + slope * (static_cast<float>(symbol) - 3.5f) });
            }
            return paths;
        });
        ASSERT_BETWEEN(7, left.shapes, 14);
        ASSERT_BETWEEN(0.98, left.noise, 1.12);
    }

    void it_learns_a_channel_that_changes()
    {
        const errors left = measure(2, [](int slot, int symbol) {
            return slot < 170 ? room(slot, symbol) : std::vector<ray>{ { 4.4, 1 } };
        });
        ASSERT_BETWEEN(0.8, left.shapes, 6);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(channel_estimator_test);
