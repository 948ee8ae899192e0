// SPDX-License-Identifier: GPL-3.0-or-later
#include "helpers.h"
#include "lattice/viterbi.h"

#include <numeric>

using namespace gr::ldpcl;

namespace {

std::vector<int8_t> odd_costs(size_t n, int greatest, uint64_t seed)
{
    std::vector<int8_t> costs;
    for (const uint8_t digit : random_digits(n, greatest + 1, seed))
        costs.push_back(static_cast<int8_t>(2 * digit - greatest));
    return costs;
}

std::vector<uint8_t> encode(const convolutional_code& code, uint32_t input, size_t n)
{
    std::vector<uint8_t> word(n, 0);
    for (size_t t = 0; t < n / 2; t++)
        for (size_t lag = 0; lag <= t; lag++) {
            word[2 * t] ^= (input >> (t - lag)) & (code.g1 >> lag) & 1;
            word[2 * t + 1] ^= (input >> (t - lag)) & (code.g2 >> lag) & 1;
        }
    return word;
}

std::vector<uint8_t> searched(int states, const std::vector<int8_t>& costs, int greatest)
{
    std::vector<uint8_t> word(costs.size());
    viterbi(convolutional_code(states), costs.size(), greatest)
        .search(costs.data(), word.data());
    return word;
}

int cost_of(const std::vector<uint8_t>& word, const std::vector<int8_t>& costs)
{
    return std::inner_product(word.begin(), word.end(), costs.begin(), 0);
}

} // namespace

class viterbi_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(viterbi_test);
    CPPUNIT_TEST(the_choice_equals_brute_force);
    CPPUNIT_TEST(byte_metrics_never_overflow);
    CPPUNIT_TEST(all_targets_choose_alike);
    CPPUNIT_TEST_SUITE_END();

    void the_choice_equals_brute_force()
    {
        for (int states = 4; states <= 256; states *= 2)
            for (const size_t n : { 2, 10, 26 }) {
                std::vector<std::vector<uint8_t>> words;
                for (uint32_t input = 0; input < 1U << n / 2; input++)
                    words.push_back(encode(convolutional_code(states), input, n));
                for (uint64_t seed = 0; seed < 30; seed++) {
                    const int greatest = std::array{ 5, 7, 127 }[seed % 3];
                    const auto costs = odd_costs(n, greatest, seed);
                    int least = 0;
                    for (const auto& word : words)
                        least = std::min(least, cost_of(word, costs));
                    const auto found = searched(states, costs, greatest);
                    CPPUNIT_ASSERT_EQUAL(least, cost_of(found, costs));
                    CPPUNIT_ASSERT(std::count(words.begin(), words.end(), found) == 1);
                }
            }
    }

    void byte_metrics_never_overflow()
    {
        std::vector<std::vector<int8_t>> cases = { std::vector<int8_t>(4000, 7),
                                                   std::vector<int8_t>(4000, -7),
                                                   odd_costs(4000, 1, 0) };
        for (int8_t& cost : cases.back())
            cost = static_cast<int8_t>(7 * cost);
        for (int states = 4; states <= 256; states *= 2)
            for (const auto& costs : cases)
                CPPUNIT_ASSERT(searched(states, costs, 7) ==
                               searched(states, costs, 127));
    }

    void all_targets_choose_alike()
    {
        for (int states = 4; states <= 256; states *= 2)
            for (const int greatest : { 7, 15 })
                assert_same_on_every_target([&] {
                    return searched(states, odd_costs(1000, greatest, 1), greatest);
                });
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(viterbi_test);
