// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/gray_pam.h"

#include "base/require.h"

#include <algorithm>
#include <array>

namespace gr::ldpcl {

gray_pam::gray_pam(int bits)
    : d_bits(require_within("the bits of a PAM symbol", bits, 1, most_bits)),
      d_symbols(size_t{ 1 } << bits)
{
    const int count = 1 << bits;
    for (int place = 0; place < count; place++)
        d_symbols[place ^ place >> 1] = static_cast<float>(
            (2 * place + 1 - count) / std::sqrt((count * count - 1) / 3.0));
}

float gray_pam::symbol(const uint8_t* bits) const
{
    size_t label = 0;
    for (int bit = 0; bit < d_bits; bit++)
        label = label << 1 | bits[bit];
    return d_symbols[label];
}

void gray_pam::demap(float y, float gain, float* llrs) const
{
    constexpr float surest = 40; // in nats; more than a decoder tells apart
    const auto cost = [&](float symbol) {
        return (y - gain * symbol) * (y - gain * symbol) / 2;
    };
    float least = HUGE_VALF;
    for (const float symbol : d_symbols)
        least = std::min(least, cost(symbol));
    std::array<std::array<float, 2>, most_bits> chances{};
    for (size_t label = 0; label < d_symbols.size(); label++)
        if (const float excess = cost(d_symbols[label]) - least; excess < surest) {
            const float chance = std::exp(-excess);
            for (int bit = 0; bit < d_bits; bit++)
                chances[bit][label >> (d_bits - 1 - bit) & 1] += chance;
        }
    for (int bit = 0; bit < d_bits; bit++)
        llrs[bit] =
            std::clamp(std::log(chances[bit][0] / chances[bit][1]), -surest, surest);
}

} // namespace gr::ldpcl
