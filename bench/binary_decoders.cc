/* SPDX-License-Identifier: GPL-3.0-or-later */
//
// Our decoder and its peers on the same codes and the same noisy words. Each starts from
// floats, ends with hard decisions, and stops at a codeword or after 50 iterations.

#include "base/random.h"
#include "code/binary_decoder.h"
#include "code/code_impl.h"
#include "sim/channel.h"

#include <benchmark/benchmark.h>
#include <itpp/comm/ldpc.h>
#undef GF2MAT_H // IT++ and gr-fec both use these guards
#undef LDPC_H
#include <cmath>
#include <gnuradio/fec/ldpc_decoder.h>
#include <gnuradio/ldpcl/code.h>
#include <valarray>

namespace gr::ldpcl {
namespace {

//! BPSK words at the Eb/N0 where about 1% of blocks fail.
struct workload {
    workload(int64_t length, size_t symbols)
        : path(std::string(CODES) + "/bench-" + std::to_string(length) + ".alist"),
          binary(code::load(path)),
          n(binary->n()),
          blocks(symbols / n),
          sent(blocks * n),
          llr(sent.size())
    {
        const double ebn0 = std::pow(10, (n == 1000 ? 4.0 : 3.48) / 10);
        variance = static_cast<float>(static_cast<double>(n) / (2 * binary->k() * ebn0));
        std::vector<uint8_t> bits(blocks * binary->k());
        std::generate(bits.begin(), bits.end(), [random = random_bits(1)]() mutable {
            return random() & 1;
        });
        binary->encode(bits.data(), sent.data(), blocks);
        draw_noise({ 1, 0 }, 0, std::sqrt(variance), llr.data(), llr.size());
        for (size_t i = 0; i < llr.size(); i++)
            llr[i] = (llr[i] + (sent[i] != 0 ? -1.0f : 1.0f)) * 2 / variance;
    }

    void report(benchmark::State& state, const std::vector<uint8_t>& decoded = {}) const
    {
        state.SetItemsProcessed(static_cast<int64_t>(state.iterations() * sent.size()));
        double failed = 0;
        for (size_t at = 0; at < decoded.size(); at += n)
            failed += std::equal(&decoded[at], &decoded[at] + n, &sent[at]) ? 0 : 1;
        if (!decoded.empty())
            state.counters["fer"] = failed / static_cast<double>(blocks);
    }

    std::string path;
    code::sptr binary;
    size_t n, blocks;
    float variance = 0;
    std::vector<uint8_t> sent;
    std::vector<float> llr;
};

void binary_ldpcl(benchmark::State& state)
{
    const workload work(state.range(0), 20'000'000);
    std::vector<uint8_t> words(work.sent.size());
    std::valarray<bool> ok(work.blocks);
    while (state.KeepRunning())
        work.binary->decode(work.llr.data(), words.data(), &ok[0], work.blocks);
    work.report(state, words);
}

void binary_itpp(benchmark::State& state)
{
    const workload work(state.range(0), 1'000'000);
    const int n = work.binary->n();
    const itpp::LDPC_Parity matrix(work.path, "alist");
    itpp::LDPC_Code peer(&matrix);
    peer.set_exit_conditions(50, true, true);
    const itpp::LLR_calc_unit unit = peer.get_llrcalc();
    itpp::QLLRvec in(n), out(n);
    std::vector<uint8_t> words(work.sent.size());
    while (state.KeepRunning())
        for (size_t at = 0; at < words.size(); at += n) {
            for (int i = 0; i < n; i++)
                in[i] = unit.to_qllr(work.llr[at + i]);
            peer.bp_decode(in, out);
            for (int i = 0; i < n; i++)
                words[at + i] = out[i] < 0 ? 1 : 0;
        }
    work.report(state, words);
}

//! Makes gr-fec's decoder, and turns the LLRs into what it takes: positive means 1.
template <typename Make>
fec::generic_decoder::sptr gr_fec_decoder(Make make, workload& work)
{
    for (float& value : work.llr)
        value = -value;
    if constexpr (std::is_invocable_v<Make, std::string, int>) {
        return make(work.path, 50);
    } else {
        // Earlier releases take samples, and form LLRs four times too small, which half
        // the true deviation makes up for.
        for (float& value : work.llr)
            value *= work.variance / 2;
        return make(work.path, std::sqrt(work.variance) / 2, 50);
    }
}

// It returns only its own choice of data bits, so a block counts as failed if it took
// every iteration.
void binary_gr_fec(benchmark::State& state)
{
    workload work(state.range(0), 1'000'000);
    const auto peer = gr_fec_decoder(&fec::ldpc_decoder::make, work);
    std::vector<uint8_t> bits(work.n);
    double failed = 0;
    while (state.KeepRunning())
        for (size_t at = 0; at < work.llr.size(); at += work.n) {
            peer->generic_work(&work.llr[at], bits.data());
            failed += peer->get_iterations() >= 50 ? 1 : 0;
        }
    work.report(state);
    state.counters["fer"] =
        failed / static_cast<double>(state.iterations() * work.blocks);
}

//! Keeps no bits, so that only the decoder is timed.
struct discarding_job final : decoding_job {
    discarding_job(const float* all, size_t n) : all(all), n(n) {}

    const float* llr(size_t block, float*) override { return all + block * n; }
    const float* input() const override { return all; }
    void finish(size_t, const uint8_t*, decode_status status) override
    {
        iterations += status.iterations;
    }

    const float* all;
    size_t n;
    int64_t iterations = 0;
};

//! Times the decoding of noise, and returns the iterations of all its blocks.
int64_t
decode_noise(benchmark::State& state, const code& binary, int iterations, size_t blocks)
{
    const size_t n = binary.n();
    std::vector<float> llr(blocks * n);
    draw_noise({ 1, 0 }, 0, 4, llr.data(), llr.size());
    const auto decoder = make_min_sum(impl(binary).matrix(), iterations);
    discarding_job job(llr.data(), n);
    while (state.KeepRunning())
        decoder->decode(blocks, job);
    return job.iterations;
}

//! Ten iterations on noise, at rate 8/9; the items are symbols times iterations.
void binary_iterations(benchmark::State& state)
{
    constexpr int iterations = 10;
    const size_t n = state.range(0), blocks = 256;
    const int circulant = static_cast<int>(state.range(1));
    const code::sptr binary =
        code::make(static_cast<int>(n),
                   static_cast<int>(n / circulant * 8 / 9) * circulant,
                   1,
                   { { 3, 1.0 } },
                   circulant);
    const int64_t done = decode_noise(state, *binary, iterations, blocks);
    state.SetItemsProcessed(done * static_cast<int64_t>(n));
}

//! As papers quote a decoder: information bits, at ten iterations with no early stop. No
//! block of noise reaches a codeword. The size is that of 802.11n's longest code.
void binary_as_quoted(benchmark::State& state)
{
    constexpr int iterations = 10, n = 1944, circulant = 81;
    constexpr size_t blocks = 10'240;
    const code::sptr binary =
        code::make(n, n / 2, 1, { { 3, 0.6 }, { 8, 0.4 } }, circulant);
    const int64_t done = decode_noise(state, *binary, iterations, blocks);
    if (done != state.iterations() * static_cast<int64_t>(blocks) * iterations)
        state.SkipWithError("a block stopped early");
    state.SetItemsProcessed(done / iterations * binary->k());
    state.counters["edges"] = static_cast<double>(impl(*binary).matrix().edges());
}

BENCHMARK(binary_as_quoted);
BENCHMARK(binary_ldpcl)->Arg(1000)->Arg(5000);
BENCHMARK(binary_iterations)
    ->Args({ 5000, 1 })
    ->Args({ 64800, 1 })
    ->Args({ 5000, 125 })
    ->Args({ 64800, 360 });
BENCHMARK(binary_itpp)->Arg(1000)->Arg(5000);
BENCHMARK(binary_gr_fec)->Arg(1000)->Arg(5000);

} // namespace
} // namespace gr::ldpcl
