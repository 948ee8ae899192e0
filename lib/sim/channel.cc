// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/channel.h"

#include "base/random.h"

#include <boost/random/normal_distribution.hpp>
#include <volk/volk.h>

namespace gr::ldpcl {

void draw_noise(
    noise_source source, uint64_t block, float deviation, float* out, size_t n)
{
    random_bits random(source.seed, (uint64_t{ 1 } << 32) + source.receiver, block);
    boost::random::normal_distribution<double> normal(0, deviation);
    for (size_t i = 0; i < n; i++)
        out[i] = static_cast<float>(normal(random));
}

float energy_of(const float* samples, size_t count)
{
    float sum = 0;
    volk_32f_x2_dot_prod_32f_u(&sum, samples, samples, count);
    return sum;
}

// Not VOLK, whose fused and unfused variants round differently from machine to machine.
void superpose(const float* signal, float gain, float* out, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] += gain * signal[i];
}

} // namespace gr::ldpcl
