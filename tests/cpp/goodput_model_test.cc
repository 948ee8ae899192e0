// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/goodput_model.h"
#include "mac/level_forecast.h"
#include "node/link_parts.h"
#include "signals.h"

using namespace gr::ldpcl;

class goodput_model_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(goodput_model_test);
    CPPUNIT_TEST(a_step_is_no_fading);
    CPPUNIT_TEST(a_quick_fade_is_met_by_its_statistics);
    CPPUNIT_TEST(a_slow_fade_is_followed);
    CPPUNIT_TEST(fading_takes_a_rate_that_loses_many);
    CPPUNIT_TEST(light_traffic_takes_a_rate_that_loses_few);
    CPPUNIT_TEST(feedback_takes_the_only_way_even_without_its_reserve);
    CPPUNIT_TEST_SUITE_END();

    static hop_levels direct(double level_db)
    {
        return { std::nullopt, level_db, std::nullopt };
    }

    static double mean_db(span<const hop_levels> outcomes)
    {
        double sum = 0;
        for (const hop_levels& one : outcomes)
            sum += one.direct.value();
        return sum / static_cast<double>(outcomes.size());
    }

    //! The share of Rayleigh's levels, of a mean of 20 dB, at which the chosen MCS fails.
    static double outage(const goodput_goal& goal)
    {
        const mac_plan plan = mac_plan_of(link_plan());
        std::vector<hop_levels> outcomes(64);
        for (size_t i = 0; i < outcomes.size(); i++)
            outcomes[i] = direct(20 + db(-std::log((static_cast<double>(i) + 0.5) / 64)));
        const link_setting best =
            most_goodput(*plan.table, outcomes, goal, { &plan.lowest() });
        CPPUNIT_ASSERT(!best.relayed && best.end_backoff == 0);
        return 1 - std::exp(-std::pow(10, (best.mcs->whole_db - 20) / 10));
    }

    void a_step_is_no_fading()
    {
        level_forecast forecast(3);
        gaussian_source jitter(1);
        for (int choice = 0; choice < 200; choice++) {
            const double level_db = (choice / 40 % 2 == 0 ? 25 : 10) + jitter(0.5).real();
            forecast.add(direct(level_db));
            CPPUNIT_ASSERT(!forecast.is_fading() &&
                           mean_db(forecast.outcomes()) == level_db);
        }
    }

    // The mean of Rayleigh's decibels lies 2.5 under its mean power.
    void a_quick_fade_is_met_by_its_statistics()
    {
        level_forecast forecast(3);
        gaussian_source paths(2);
        double after_fades = 0;
        for (int fade = 0; fade < 20; fade++) {
            for (int choice = 0; choice < 60; choice++)
                forecast.add(direct(db(power_of(paths(100)))));
            forecast.add(direct(5));
            CPPUNIT_ASSERT(forecast.is_fading());
            after_fades += mean_db(forecast.outcomes()) / 20;
        }
        ASSERT_BETWEEN(16, after_fades, 18);
    }

    void a_slow_fade_is_followed()
    {
        level_forecast forecast(3);
        for (int choice = 0; choice < 200; choice++) {
            const double level_db = 20 + 10 * std::sin(choice / 7.0);
            forecast.add(direct(level_db));
            if (choice > 60)
                ASSERT_BETWEEN(-2.5, mean_db(forecast.outcomes()) - level_db, 2.5);
        }
        CPPUNIT_ASSERT(forecast.is_fading());
    }

    void fading_takes_a_rate_that_loses_many() { ASSERT_BETWEEN(0.4, outage({}), 0.95); }

    void light_traffic_takes_a_rate_that_loses_few()
    {
        ASSERT_BETWEEN(0, outage({ false, 0, 100 }), 0.07);
    }

    // The direct link is too weak to use, and strong enough to disturb the second hop.
    void feedback_takes_the_only_way_even_without_its_reserve()
    {
        const mac_plan plan = mac_plan_of(link_plan());
        const double needed_db = plan.lowest().whole_db;
        for (const double spare_db : { -3, 0, 2, 8 }) {
            const std::array outcomes{ hop_levels{
                32, needed_db - 4, needed_db + spare_db } };
            const link_setting best =
                most_goodput(*plan.table, outcomes, { false, 5, 62 }, { &plan.lowest() });
            CPPUNIT_ASSERT(best.relayed && best.mcs == &plan.lowest());
            CPPUNIT_ASSERT(best.end_backoff > 0 || spare_db < 0 || spare_db > 2);
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(goodput_model_test);
