// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/checked_plans.h"

#include <gnuradio/ldpcl/extractor.h>
#include <gnuradio/ldpcl/link_end.h>
#include <gnuradio/ldpcl/radio_receiver.h>
#include <gnuradio/ldpcl/radio_relay.h>
#include <gnuradio/ldpcl/radio_transmitter.h>

#include <climits>
#include <cppunit/extensions/HelperMacros.h>

using namespace gr::ldpcl;

//! Plans whose fields were changed by hand.
class plan_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(plan_test);
    CPPUNIT_TEST(a_radio_plan_is_checked_again);
    CPPUNIT_TEST(a_link_plan_is_checked_again);
    CPPUNIT_TEST(a_two_way_plan_is_checked_again);
    CPPUNIT_TEST(sizes_follow_from_the_other_fields);
    CPPUNIT_TEST_SUITE_END();

    const codebook::sptr d_book = codebook::preset("cube-1000"),
                         d_longer = codebook::preset("cube-5000");

    template <typename Plan>
    static void assert_refused(const Plan& good,
                               const std::vector<std::function<void(Plan&)>>& changes,
                               const std::vector<std::function<void(Plan&)>>& makers)
    {
        for (const auto& make : makers) {
            Plan plan = good;
            make(plan);
            for (const auto& change : changes) {
                change(plan = good);
                CPPUNIT_ASSERT_THROW(make(plan), std::invalid_argument);
            }
        }
    }

    void a_radio_plan_is_checked_again()
    {
        assert_refused(radio_plan(d_book),
                       { [&](auto& plan) { plan.book = d_longer; },
                         [&](auto& plan) { plan.split = split::make(d_longer, "whole"); },
                         [](auto& plan) { plan.book = nullptr; },
                         [](auto& plan) { plan.split = nullptr; },
                         [](auto& plan) { plan.delay = 0; },
                         [](auto& plan) { plan.delay = INT_MAX; },
                         [](auto& plan) { plan.waveform = 3; },
                         [](auto& plan) { plan.sample_rate = NAN; } },
                       { [](auto& plan) { radio_transmitter::make(plan); },
                         [](auto& plan) { radio_relay::make(plan); },
                         [](auto& plan) { radio_receiver::make(plan); } });
    }

    void a_link_plan_is_checked_again()
    {
        assert_refused(link_plan(2e6, 16, 10, false, link_mode::sum),
                       { [](auto& plan) { plan.delay = 17; },
                         [](auto& plan) { plan.half_duplex = true; },
                         [](auto& plan) { plan.mode = static_cast<link_mode>(3); },
                         [](auto& plan) { plan.timeout = -1; } },
                       { [](auto& plan) { link_end::make(plan, link_end::role::source); },
                         [](auto& plan) { radio_relay::make(plan); } });
    }

    void a_two_way_plan_is_checked_again()
    {
        assert_refused(two_way_plan(d_book, 5),
                       { [&](auto& plan) { plan.books[1] = d_longer; },
                         [&](auto& plan) { plan.books.fill(d_longer); },
                         [](auto& plan) { plan.books[0] = nullptr; },
                         [](auto& plan) { plan.split = nullptr; },
                         [](auto& plan) { plan.delay = -5; },
                         [](auto& plan) { plan.weights[0] = INT_MIN; } },
                       { [](auto& plan) { extractor::make(plan, 1); } });
    }

    void sizes_follow_from_the_other_fields()
    {
        radio_plan plan(d_book);
        plan.waveform = 1;
        plan.slot_blocks = 0;
        const radio_plan meant(d_book, "", 20, 2e6, 0, 1), found = checked(plan);
        CPPUNIT_ASSERT_EQUAL(meant.slot_length, found.slot_length);
        CPPUNIT_ASSERT_EQUAL(meant.slot_blocks, found.slot_blocks);
        CPPUNIT_ASSERT(found.split == plan.split);

        link_plan link;
        link.slot_length = 1;
        CPPUNIT_ASSERT_EQUAL(link_plan().slot_length, checked(link).slot_length);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(plan_test);
