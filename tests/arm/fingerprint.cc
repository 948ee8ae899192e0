// SPDX-License-Identifier: GPL-3.0-or-later
//
// Prints a hash of what each preset sends and decodes, on each SIMD target. Inputs come
// from integer arithmetic alone, so two processors must print the same.

#include "base/random.h"
#include "base/simd.h"

#include <fmt/format.h>
#include <gnuradio/ldpcl/split.h>

#include <algorithm>
#include <cstring>
#include <valarray>

namespace gr::ldpcl {
namespace {

template <typename T>
void absorb(uint64_t& hash, const std::vector<T>& items)
{
    for (const T& item : items) {
        uint64_t bits = 0;
        std::memcpy(&bits, &item, sizeof(item));
        hash = random_bits::mix(hash + bits + 1);
    }
}

std::string fingerprint(const codebook& book)
{
    const size_t blocks = 1 + 80'000 / book.n();
    random_bits random(1);
    std::vector<uint8_t> bits(blocks * book.bits());
    for (uint8_t& bit : bits)
        bit = random() & 1;
    std::vector<float> samples(blocks * book.n());
    book.encode(bits.data(), samples.data(), blocks);
    uint64_t hash = 0;
    absorb(hash, samples);
    for (size_t i = 0; i < samples.size(); i++) { // from easy blocks to hopeless ones
        const auto bell =
            static_cast<int>(random.below(256) + random.below(256) + random.below(256)) -
            382;
        samples[i] +=
            static_cast<float>(bell) *
            (5e-4f + 6e-4f * static_cast<float>(i) / static_cast<float>(samples.size()));
    }
    std::valarray<bool> ok(blocks);
    book.decode(samples.data(), 0.01f, bits.data(), &ok[0], blocks);
    absorb(hash, bits);
    return fmt::format("{:016x}, {} of {} blocks converged",
                       hash,
                       std::count(std::begin(ok), std::end(ok), true),
                       blocks);
}

} // namespace
} // namespace gr::ldpcl

int main()
try {
    using namespace gr::ldpcl;
    for (const std::string& target : simd_targets()) {
        use_simd_target(target);
        fmt::print(stderr, "target {}\n", simd_target());
        for (const std::string& name : codebook::presets())
            fmt::print("{} {}\n", name, fingerprint(*codebook::preset(name)));
    }
} catch (...) {
    return 1;
}
