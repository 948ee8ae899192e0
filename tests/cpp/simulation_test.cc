/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "helpers.h"
#include "sim/channel.h"
#include "sim/simulation.h"

#include <cmath>
#include <future>

using namespace gr::ldpcl;

class simulation_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(simulation_test);
    CPPUNIT_TEST(all_targets_give_the_same_digits);
    CPPUNIT_TEST(threads_share_a_plan_and_windows_join_up);
    CPPUNIT_TEST(noise_has_gaussian_tails);
    CPPUNIT_TEST_SUITE_END();

    static std::vector<uint8_t>
    decoded(const one_way_plan& plan, uint64_t first, size_t count)
    {
        const auto run = simulation::one_way(plan, 1, {});
        run->run(first, count);
        return run->digits(0).second;
    }

    void all_targets_give_the_same_digits()
    {
        for (const std::string& name : codebook::presets())
            if (name.substr(name.rfind('-')) == "-1000") {
                const one_way_plan plan(codebook::preset(name),
                                        name[0] == 'p'   ? 4.2
                                        : name[0] == 'c' ? 2.7
                                                         : 1.2);
                assert_same_on_every_target([&] { return decoded(plan, 0, 12); });
            }
    }

    void threads_share_a_plan_and_windows_join_up()
    {
        const one_way_plan plan(codebook::preset("cube-1000"), 2.7, {}, { "", {}, 3 });
        auto later =
            std::async(std::launch::async, [&] { return decoded(plan, 17, 23); });
        std::vector<uint8_t> joined = decoded(plan, 0, 17);
        const std::vector<uint8_t> rest = later.get();
        joined.insert(joined.end(), rest.begin(), rest.end());
        CPPUNIT_ASSERT(joined == decoded(plan, 0, 40));
    }

    void noise_has_gaussian_tails()
    {
        std::vector<float> noise(4'000'001);
        draw_noise({ 1, 0 }, 0, 2, noise.data(), noise.size());
        for (const double sigmas : { -4.0, -2.0, -0.5, 0.0, 0.1, 1.0, 3.0, 3.7, 4.3 }) {
            const double expected =
                static_cast<double>(noise.size()) * std::erfc(sigmas / M_SQRT2) / 2;
            const auto above = std::count_if(
                noise.begin(), noise.end(), [&](float x) { return x > 2 * sigmas; });
            CPPUNIT_ASSERT_DOUBLES_EQUAL(
                expected, above, 4 * std::sqrt(expected * (1 - expected / noise.size())));
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(simulation_test);
