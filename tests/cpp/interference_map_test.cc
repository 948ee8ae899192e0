// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/interference_map.h"
#include "signals.h"

using namespace gr::ldpcl;

class interference_map_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(interference_map_test);
    CPPUNIT_TEST(noise_alone_is_rarely_a_hit);
    CPPUNIT_TEST(a_burst_raises_its_symbols);
    CPPUNIT_TEST(a_narrow_signal_raises_its_subcarriers);
    CPPUNIT_TEST_SUITE_END();

    const slot_layout d_layout{ slot_layout::for_turns, 1000 };
    interference_map d_map{ d_layout };
    gaussian_source d_noise{ 1 };

    //! Over noise of power 1, with the \p excess of each symbol and column.
    template <typename Excess>
    const interference_hit& find(Excess excess)
    {
        for (const pilot_set& set : d_layout.pilot_sets)
            for (const uint32_t element : set.pilots)
                d_map.add_pilot(
                    element, power_of(d_noise(1 + excess(element / 512, element % 512))));
        d_map.find(true);
        return d_map.hit();
    }

    double excess_at(int symbol, int column) const
    {
        return d_map.excess()[512 * symbol + column];
    }

    void noise_alone_is_rarely_a_hit()
    {
        int hits = 0;
        for (int trial = 0; trial < 3000; trial++)
            hits += find([](int, int) { return 0; }).any() ? 1 : 0;
        ASSERT_BETWEEN(0, hits, 3);
    }

    void a_burst_raises_its_symbols()
    {
        for (int hit = 0; hit < 7; hit++) {
            const interference_hit found =
                find([=](int symbol, int) { return symbol == hit ? 100 : 0; });
            ASSERT_BETWEEN(0.14, found.share_of_time(), 0.15);
            ASSERT_BETWEEN(0.7, d_map.clean_noise(), 1.3);
            ASSERT_BETWEEN(50, excess_at(hit, 200), 170);
            CPPUNIT_ASSERT_EQUAL(0.0, excess_at((hit + 1) % 7, 200));
        }
    }

    void a_narrow_signal_raises_its_subcarriers()
    {
        const interference_hit found =
            find([](int, int column) { return column >= 320 && column < 352 ? 100 : 0; });
        CPPUNIT_ASSERT(found.is_narrow && found.bursts == 0);
        for (int symbol = 0; symbol < 7; symbol++) {
            ASSERT_BETWEEN(40, excess_at(symbol, 330), 200);
            ASSERT_BETWEEN(0, excess_at(symbol, 150), 2);
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(interference_map_test);
