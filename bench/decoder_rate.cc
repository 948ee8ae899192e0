// SPDX-License-Identifier: GPL-3.0-or-later
//
// Usage: decoder-rate [ALIST EBN0_DB TARGET]
// Prints the best of three rates in Mbit/s, and the blocks lost; or, with no arguments,
// the targets. It is also built from an earlier commit, so it uses only what that has.

#include "base/simd.h"

#include <gnuradio/ldpcl/code.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chrono>
#include <random>
#include <valarray>

using namespace gr::ldpcl;

namespace {

void measure(const code& binary, double ebn0_db)
{
    const size_t n = binary.n(), blocks = 20'000'000 / n;
    const auto variance = static_cast<float>(
        static_cast<double>(n) / (2 * binary.k() * std::pow(10, ebn0_db / 10)));
    std::mt19937 random(1);
    std::vector<uint8_t> bits(blocks * binary.k()), sent(blocks * n), got(sent.size());
    std::generate(bits.begin(), bits.end(), [&] { return random() & 1; });
    binary.encode(bits.data(), sent.data(), blocks);
    std::normal_distribution<float> noise(0, std::sqrt(variance));
    std::vector<float> llr(sent.size());
    std::transform(sent.begin(), sent.end(), llr.begin(), [&](uint8_t bit) {
        return (noise(random) + (bit != 0 ? -1.0f : 1.0f)) * 2 / variance;
    });

    std::valarray<bool> ok(blocks);
    std::chrono::duration<double> least(HUGE_VAL);
    for (int run = 0; run < 3; run++) {
        const auto start = std::chrono::steady_clock::now();
        binary.decode(llr.data(), got.data(), &ok[0], blocks);
        least =
            std::min<decltype(least)>(least, std::chrono::steady_clock::now() - start);
    }
    int lost = 0;
    for (size_t at = 0; at < got.size(); at += n)
        lost += std::equal(&got[at], &got[at] + n, &sent[at]) ? 0 : 1;
    fmt::print("{} {}\n", static_cast<double>(llr.size()) / least.count() / 1e6, lost);
}

} // namespace

int main(int count, char** arguments)
try {
    if (count == 4) {
        use_simd_target(arguments[3]);
        measure(*code::load(arguments[1]), std::stod(arguments[2]));
    } else {
        fmt::print("{}\n", fmt::join(simd_targets(), " "));
    }
} catch (const std::exception& error) {
    std::puts(error.what());
    return 2;
}
