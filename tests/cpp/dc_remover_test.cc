// SPDX-License-Identifier: GPL-3.0-or-later
#include "helpers.h"
#include "phy/dc_remover.h"
#include "sim/channel.h"

using namespace gr::ldpcl;

class dc_remover_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(dc_remover_test);
    CPPUNIT_TEST(its_error_is_that_of_a_long_mean);
    CPPUNIT_TEST(it_follows_a_jump_and_ignores_a_wild_sample);
    CPPUNIT_TEST(it_does_not_chase_a_slow_tone);
    CPPUNIT_TEST(cuts_change_nothing);
    CPPUNIT_TEST_SUITE_END();

    static constexpr size_t count = 1 << 20;

    //! What it leaves of \p offset(i), under noise of power 1.
    template <typename Offset>
    static std::vector<complex> errors(Offset offset, size_t cut = count)
    {
        std::vector<complex> noise(count), heard(count);
        draw_noise(
            { 1, 0 }, 0, M_SQRT1_2, reinterpret_cast<float*>(noise.data()), 2 * count);
        for (size_t i = 0; i < count; i++)
            heard[i] = noise[i] + offset(i);
        dc_remover remover;
        sample_window window(count);
        for (size_t at = 0; at < count; at += cut)
            remover.remove(window, window.append(&heard[at], std::min(cut, count - at)));
        std::copy_n(window.at(0), count, heard.begin());
        std::transform(
            heard.begin(), heard.end(), noise.begin(), heard.begin(), std::minus<>());
        return heard;
    }

    static double power(const std::vector<complex>& all, size_t first, size_t end)
    {
        double sum = 0;
        for (size_t i = first; i < end; i++)
            sum += std::norm(all[i]);
        return sum / static_cast<double>(end - first);
    }

    // A mean that fades over N samples has 1 / 2N of the noise's power.
    void its_error_is_that_of_a_long_mean()
    {
        const auto left = errors([](size_t) { return complex(18, -5); });
        CPPUNIT_ASSERT(power(left, 1024, 3000) < 0.02);
        CPPUNIT_ASSERT(power(left, count / 4, count) < 4.0 / (2 * 128 * 1024));
    }

    void it_follows_a_jump_and_ignores_a_wild_sample()
    {
        const auto left = errors([](size_t i) {
            return i == 300'000  ? complex(9e4)
                   : i < 600'000 ? complex(3)
                                 : complex(0, -2);
        });
        CPPUNIT_ASSERT(power(left, 300'001, 600'000) < 1e-4);
        CPPUNIT_ASSERT(power(left, 605'000, 620'000) < 2e-3);
    }

    void it_does_not_chase_a_slow_tone()
    {
        const auto tone = [](size_t i) { return phasor(1e-4 * static_cast<double>(i)); };
        std::vector<complex> taken = errors(tone);
        for (size_t i = 0; i < count; i++)
            taken[i] -= tone(i) + (i + 1 < count ? taken[i + 1] - tone(i + 1) : 0);
        CPPUNIT_ASSERT(power(taken, count / 4, count - 1) < 1e-7); // of its steps
    }

    void cuts_change_nothing()
    {
        const auto offset = [](size_t) { return complex(1, 1); };
        CPPUNIT_ASSERT(errors(offset, 333) == errors(offset));
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(dc_remover_test);
