/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include "base/random.h"
#include "base/simd.h"

#include <algorithm>
#include <cppunit/extensions/HelperMacros.h>
#include <vector>

inline std::vector<uint8_t> random_digits(size_t count, size_t size, uint64_t seed)
{
    std::vector<uint8_t> digits(count);
    gr::ldpcl::random_bits random(seed);
    std::generate(digits.begin(), digits.end(), [&] { return random.below(size); });
    return digits;
}

template <typename Check>
void on_every_target(Check check)
{
    for (const std::string& target : gr::ldpcl::simd_targets()) {
        gr::ldpcl::use_simd_target(target);
        CPPUNIT_ASSERT_EQUAL(target, gr::ldpcl::simd_target());
        check();
    }
    gr::ldpcl::use_simd_target("");
}

template <typename Compute>
void assert_same_on_every_target(Compute compute)
{
    const auto expected = compute();
    on_every_target(
        [&] { CPPUNIT_ASSERT_MESSAGE(gr::ldpcl::simd_target(), compute() == expected); });
}
