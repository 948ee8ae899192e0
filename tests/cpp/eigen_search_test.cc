// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/eigen_search.h"
#include "signals.h"

using namespace gr::ldpcl;

class eigen_search_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(eigen_search_test);
    CPPUNIT_TEST(it_finds_the_strong_waves_of_a_circulant);
    CPPUNIT_TEST_SUITE_END();

    using column = eigen_search::column;
    static constexpr int size = 33;

    static column wave(int cycles)
    {
        column all(size);
        for (int i = 0; i < size; i++)
            all(i) = std::polar(1 / std::sqrt(size), 2 * M_PI * cycles * i / size);
        return all;
    }

    void it_finds_the_strong_waves_of_a_circulant()
    {
        gaussian_source random(1);
        eigen_search search;
        for (const int strong : { 3, 0, 1, 9 }) {
            std::vector<double> values(size);
            column start(size);
            for (int i = 0; i < size; i++) {
                values[i] = i < strong ? 10 * std::pow(3, strong - i) : random.uniform();
                start(i) = random();
            }
            search.run(
                [&](const column& in, column& out) {
                    out.setZero(size);
                    for (int i = 0; i < size; i++)
                        out += wave(i) * (values[i] * wave(i).dot(in));
                },
                start,
                2);
            CPPUNIT_ASSERT_EQUAL(Eigen::Index{ strong }, search.count());
            for (int i = 0; i < strong; i++) {
                ASSERT_BETWEEN(0.9999, search.value(i) / values[i], 1.0001);
                ASSERT_BETWEEN(0.9999, std::abs(search.vector(i).dot(wave(i))), 1.0001);
            }
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(eigen_search_test);
