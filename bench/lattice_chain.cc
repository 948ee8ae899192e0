// SPDX-License-Identifier: GPL-3.0-or-later
//
// Whole codebooks on one core: payload bits to samples, and back.

#include "lattice/parallel_decoder.h"
#include "lattice_workload.h"

#include <chrono>
#include <numeric>
#include <valarray>

namespace gr::ldpcl {
namespace {

void encode(benchmark::State& state, operating_point at)
{
    lattice_workload work(at);
    while (state.KeepRunning())
        work.book->encode(work.bits.data(), work.samples.data(), work.blocks);
    work.report(state);
}

void decode(benchmark::State& state, operating_point at)
{
    const lattice_workload work(at);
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

//! LLRs, decoding, upper levels and indexing, without spreading digits into payload bits.
void decode_to_digits(benchmark::State& state, operating_point at)
{
    const lattice_workload work(at);
    point_decoder decoder(work.book->model(), {});
    const auto map = impl(*work.book).make_mapper();
    std::vector<uint8_t> digits(work.samples.size());
    while (state.KeepRunning())
        decoder.decode({ work.samples.data(), 1, work.variance },
                       work.blocks,
                       [&](size_t block, const int32_t* point, decode_status) {
                           map->index(point, &digits[block * work.n]);
                       });
    work.report(state);
}

//! What the decoder block does in its work, without the scheduler around it.
void decode_threads(benchmark::State& state, operating_point at)
{
    constexpr size_t batch = 1000;
    const lattice_workload work(at);
    parallel_decoder decoder(work.book->model(), {}, static_cast<int>(state.range(0)));
    std::vector<int32_t> points(batch * work.n);
    std::vector<decode_status> status(batch);
    while (state.KeepRunning())
        for (size_t first = 0; first < work.blocks; first += batch)
            decoder.decode({ &work.samples[first * work.n], 1, work.variance },
                           batch,
                           points.data(),
                           status.data());
    work.report(state);
}

//! One block at a time, from samples to digits, as a decoder block meets them when idle.
void lone_block(benchmark::State& state, operating_point at)
{
    const lattice_workload work(at);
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

BENCHMARK_CAPTURE(encode, cube, cube_point);
BENCHMARK_CAPTURE(decode, cube, cube_point);
BENCHMARK_CAPTURE(decode_to_digits, cube, cube_point);
BENCHMARK_CAPTURE(decode_threads, cube, cube_point)->Arg(1)->Arg(2)->UseRealTime();
BENCHMARK_CAPTURE(lone_block, cube, cube_point);
BENCHMARK_CAPTURE(encode, dprime, dprime_point);
BENCHMARK_CAPTURE(decode, dprime, dprime_point);
BENCHMARK_CAPTURE(decode_to_digits, dprime, dprime_point);
BENCHMARK_CAPTURE(decode_threads, dprime, dprime_point)->Arg(1)->Arg(2)->UseRealTime();
BENCHMARK_CAPTURE(lone_block, dprime, dprime_point);

} // namespace
} // namespace gr::ldpcl
