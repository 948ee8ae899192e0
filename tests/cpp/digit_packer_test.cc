/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "helpers.h"
#include "lattice/digit_packer.h"

#include <bitset>
#include <cmath>

using namespace gr::ldpcl;

class digit_packer_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(digit_packer_test);
    CPPUNIT_TEST(any_sizes_round_trip);
    CPPUNIT_TEST(trits_lose_little_and_spread_little);
    CPPUNIT_TEST_SUITE_END();

    static std::vector<uint8_t> payload_for(const digit_packer& packer, uint64_t seed)
    {
        std::vector<uint8_t> payload = random_digits(packer.bits() / 8, 256, seed);
        payload.resize(packer.buffer_size(), 0);
        return payload;
    }

    void any_sizes_round_trip()
    {
        for (uint64_t seed = 0; seed < 200; seed++) {
            random_bits random(seed);
            std::vector<int32_t> sizes;
            while (sizes.size() < 300) // in runs, as real codebooks have them
                sizes.insert(sizes.end(),
                             1 + random.below(1 + seed),
                             static_cast<int>(seed % 2 == 0 ? 1 + random.below(256)
                                                            : 1 << random.below(9)));
            const digit_packer packer(sizes);
            const std::vector<uint8_t> payload = payload_for(packer, seed);
            std::vector<uint8_t> digits(sizes.size()), back(payload.size(), 0xff);
            packer.to_digits(payload.data(), digits.data());
            CPPUNIT_ASSERT(
                std::equal(digits.begin(), digits.end(), sizes.begin(), std::less<>()));
            packer.to_payload(digits.data(), back.data());
            CPPUNIT_ASSERT(back == payload);
        }
    }

    void trits_lose_little_and_spread_little()
    {
        const digit_packer packer(std::vector<int32_t>(1000, 6));
        CPPUNIT_ASSERT(packer.bits() > 0.995 * 1000 * std::log2(6));
        const std::vector<uint8_t> payload = payload_for(packer, 1);
        std::vector<uint8_t> digits(1000), back(payload.size());
        for (size_t wrong = 0; wrong < digits.size(); wrong++) {
            packer.to_digits(payload.data(), digits.data());
            digits[wrong] = (digits[wrong] + 3) % 6;
            packer.to_payload(digits.data(), back.data());
            size_t spoiled = 0;
            for (size_t i = 0; i < back.size(); i++)
                spoiled += std::bitset<8>(back[i] ^ payload[i]).count();
            CPPUNIT_ASSERT(spoiled >= 1 && spoiled <= 20);
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(digit_packer_test);
