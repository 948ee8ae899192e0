// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"

#include <cmath>
#include <complex>

namespace gr::ldpcl {

//! The streams of a seed. A radio's or a link's number is the index or is added.
namespace air_stream {
constexpr uint32_t epoch = 8, mixer = 9, taps = 10, restart = 11, tones = 12, fading = 13;
constexpr uint32_t radio = 16; //!< two for each: its oscillator's, then its noise's
constexpr uint32_t wander = 24, receiving_synthesiser = 28, host = 32;
//! Four for each: its own, then its noise at each radio.
constexpr uint32_t neighbour = 64;
} // namespace air_stream

//! From 0 up to 1.
inline double draw_share(random_bits& random) { return random.below(1 << 20) / 0x1p20; }

inline std::complex<float> draw_phasor(random_bits& random)
{
    return std::complex<float>(std::polar(1.0, 2 * M_PI * random.below(3600) / 3600));
}

} // namespace gr::ldpcl
