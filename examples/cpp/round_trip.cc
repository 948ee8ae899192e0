// SPDX-License-Identifier: GPL-3.0-or-later
//
// Sends random blocks over one noisy link, 3 dB above Shannon's bound.

#include <gnuradio/ldpcl/codebook.h>
#include <gnuradio/ldpcl/plan.h>

#include <cmath>
#include <iostream>
#include <random>

int main()
{
    const auto book = gr::ldpcl::codebook::preset("dprime-1000");
    const float variance = std::pow(
        10.0f, -(static_cast<float>(gr::ldpcl::link_bound_db(book->rate())) + 3) / 10);
    std::mt19937 random;
    std::normal_distribution<float> noise(0, std::sqrt(variance));
    std::vector<uint8_t> sent(book->bits()), decoded(book->bits());
    std::vector<float> samples(book->n());

    int failed = 0;
    for (int block = 0; block < 100; block++) {
        for (uint8_t& bit : sent)
            bit = random() & 1;
        book->encode(sent.data(), samples.data(), 1);
        for (float& sample : samples)
            sample += noise(random);
        bool converged = false;
        book->decode(samples.data(), variance, decoded.data(), &converged, 1);
        failed += decoded == sent ? 0 : 1;
    }
    std::cout << failed << " of 100 blocks failed\n";
}
