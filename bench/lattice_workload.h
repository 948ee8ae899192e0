// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice/codebook_impl.h"
#include "sim/channel.h"

#include <benchmark/benchmark.h>
#include <gnuradio/ldpcl/plan.h>

namespace gr::ldpcl {

//! One link, at the gap where the SER is 1e-4.
struct operating_point {
    const char* preset;
    double gap_db;
};
constexpr operating_point cube_point{ "cube-1000", 3.36 },
    dprime_point{ "dprime-1000", 1.71 };

struct lattice_workload {
    explicit lattice_workload(operating_point at)
        : book(codebook::preset(at.preset)),
          n(book->n()),
          blocks(10'000'000 / n),
          variance(static_cast<float>(
              std::pow(10, -(link_bound_db(book->rate()) + at.gap_db) / 10))),
          bits(blocks * book->bits()),
          samples(blocks * n)
    {
        std::generate(bits.begin(), bits.end(), [random = random_bits(1)]() mutable {
            return random() & 1;
        });
        book->encode(bits.data(), samples.data(), blocks);
        std::vector<float> noise(samples.size());
        draw_noise({ 1, 0 }, 0, std::sqrt(variance), noise.data(), noise.size());
        superpose(noise.data(), 1, samples.data(), samples.size());
    }

    void report(benchmark::State& state) const
    {
        state.SetItemsProcessed(
            static_cast<int64_t>(state.iterations() * samples.size()));
    }

    codebook::sptr book;
    size_t n, blocks;
    float variance;
    std::vector<uint8_t> bits;
    std::vector<float> samples;
};

} // namespace gr::ldpcl
