// SPDX-License-Identifier: GPL-3.0-or-later
//
// Whole codebooks through their public interface, payload bits to samples and back, on
// one link at the gap where the SER is 1e-4.

#include "lattice/codebook_impl.h"
#include "lattice/point_decoder.h"
#include "sim/channel.h"

#include <benchmark/benchmark.h>
#include <gnuradio/ldpcl/plan.h>

#include <chrono>
#include <numeric>
#include <valarray>

namespace gr::ldpcl {
namespace {

struct workload {
    workload(const char* preset, double gap_db)
        : book(codebook::preset(preset)),
          n(book->n()),
          blocks(10'000'000 / n),
          variance(static_cast<float>(
              std::pow(10, -(link_bound_db(book->rate()) + gap_db) / 10))),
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

void encode(benchmark::State& state, const char* preset)
{
    workload work(preset, 0);
    while (state.KeepRunning())
        work.book->encode(work.bits.data(), work.samples.data(), work.blocks);
    work.report(state);
}

void decode(benchmark::State& state, const char* preset, double gap_db)
{
    const workload work(preset, gap_db);
    std::vector<uint8_t> bits(work.bits.size());
    std::valarray<bool> ok(work.blocks);
    while (state.KeepRunning())
        work.book->decode(
            work.samples.data(), work.variance, bits.data(), &ok[0], work.blocks);
    work.report(state);
    const auto wrong = std::inner_product(bits.begin(),
                                          bits.end(),
                                          work.bits.begin(),
                                          0L,
                                          std::plus<>(),
                                          std::not_equal_to<>());
    state.counters["ber"] = static_cast<double>(wrong) / static_cast<double>(bits.size());
}

//! One block at a time, from samples to digits, as a decoder block meets them when idle.
void lone_block(benchmark::State& state, const char* preset, double gap_db)
{
    const workload work(preset, gap_db);
    point_decoder decoder(work.book->model(), {});
    const auto map = impl(*work.book).make_mapper();
    std::vector<int32_t> point(work.n);
    std::vector<uint8_t> digits(work.n);
    std::vector<double> times(work.blocks);
    while (state.KeepRunning())
        for (size_t block = 0; block < work.blocks; block++) {
            const auto start = std::chrono::steady_clock::now();
            decode_status status;
            decoder.decode({ &work.samples[block * work.n], 1, work.variance },
                           1,
                           point.data(),
                           &status);
            map->index(point.data(), digits.data());
            times[block] =
                std::chrono::duration<double>(std::chrono::steady_clock::now() - start)
                    .count();
        }
    work.report(state);
    std::sort(times.begin(), times.end());
    state.counters["median"] = times[times.size() / 2];
    state.counters["p99"] = times[times.size() * 99 / 100];
}

constexpr double cube_gap_db = 3.36, dprime_gap_db = 1.71;

BENCHMARK_CAPTURE(encode, cube, "cube-1000");
BENCHMARK_CAPTURE(decode, cube, "cube-1000", cube_gap_db);
BENCHMARK_CAPTURE(lone_block, cube, "cube-1000", cube_gap_db);
BENCHMARK_CAPTURE(encode, dprime, "dprime-1000");
BENCHMARK_CAPTURE(decode, dprime, "dprime-1000", dprime_gap_db);
BENCHMARK_CAPTURE(lone_block, dprime, "dprime-1000", dprime_gap_db);

} // namespace
} // namespace gr::ldpcl
