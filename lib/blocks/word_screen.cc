// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/word_screen.h"

#include <volk/volk.h>

#include <utility>

namespace gr::ldpcl {

uint8_t word_screen::usable(span<const float> words, size_t n, uint64_t first)
{
    uint8_t blocks = 0;
    for (size_t block = 0; block < words.size() / n; block++)
        if (passes(words.subspan(block * n, n), first / n + block))
            blocks |= 1 << block;
    return blocks;
}

bool word_screen::passes(span<const float> word, uint64_t number)
{
    constexpr float absurd = 1e6; // a power that is no signal's, and would deafen others
    constexpr double loud = 2;    // 3 dB too much: a slot's peaks then reach full scale
    float energy = 0;
    volk_32f_x2_dot_prod_32f(&energy, word.data(), word.data(), word.size());
    const float power = energy / static_cast<float>(word.size());
    if (!(power < absurd)) {
        if (!std::exchange(d_warned_of_wild, true))
            d_log.warn(
                "block {:d} holds a NaN, or an infinite or huge sample; such blocks "
                "count as silent",
                number);
        return false;
    }
    if (power == 0)
        return false;
    d_power.add(power);
    if (d_power.count() >= memory && *d_power > loud &&
        !std::exchange(d_warned_of_power, true))
        d_log.warn(
            "the samples have a mean power of {:.3g}, and should have 1: set levels "
            "by the radios' gains",
            *d_power);
    return true;
}

} // namespace gr::ldpcl
