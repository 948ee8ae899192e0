// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::ldpcl {

//! Names one receiver's noise. Each block of it can be drawn on its own.
struct noise_source {
    uint64_t seed;
    uint32_t receiver;
};

//! Fills \p out with a block of true Gaussian noise: a ziggurat, with unbounded tails.
void draw_noise(
    noise_source source, uint64_t block, float deviation, float* out, size_t n);

float energy_of(const float* samples, size_t count);

//! out += gain * signal.
void superpose(const float* signal, float gain, float* out, size_t count);

} // namespace gr::ldpcl
