// SPDX-License-Identifier: GPL-3.0-or-later
//
// Layered min-sum with one block in each SIMD lane. Most blocks need a few iterations and
// some need all, so a lane is refilled as soon as its block is done.

#include "code/binary_decoder.h"

#include <volk/volk_alloc.hh>

#include <optional>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "code/min_sum.cc"
#include <hwy/foreach_target.h>

#include "code/min_sum_circulant-inl.h"
#include "code/min_sum_clean-inl.h"
#include "code/min_sum_dense-inl.h"
#include "code/min_sum_lanes-inl.h"
#include "code/min_sum_loader-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ldpcl::HWY_NAMESPACE {
namespace {

class lane_decoder final : public binary_decoder
{
public:
    lane_decoder(const parity_matrix& matrix, int max_iterations, bool lone)
        : d_max_iterations(max_iterations),
          d_llr(matrix.columns()),
          d_bits(matrix.columns() + lanes),
          d_few(circulant_decoder::is_best(matrix) ? SIZE_MAX
                                                   : circulant_decoder::worth(matrix))
    {
        if (d_few > 0)
            d_alone.emplace(matrix, max_iterations);
        else if (d_few = dense_decoder::worth(matrix); d_few > 0)
            d_dense.emplace(matrix, max_iterations);
        if (lone && d_few > 0)
            d_few = SIZE_MAX;
        if (clean_word_test::pays(matrix))
            d_clean.emplace(matrix);
        if (d_few < SIZE_MAX) {
            d_lanes.emplace(matrix);
            d_loader.emplace(matrix.columns(), d_lanes->beliefs());
        }
    }

    void decode(size_t blocks, decoding_job& job) override
    {
        const auto* const input = reinterpret_cast<const char*>(job.input());
        const size_t block_size = d_llr.size() * sizeof(float);
        size_t next = 0, fetched = 0;
        lane_set busy = 0;
        while (next < blocks || busy != 0) {
            // The last few blocks start again on their own; a straggler gains the most.
            if (blocks - next + 2 * hwy::PopCount(busy) <= d_few) {
                for (; busy != 0; busy &= busy - 1)
                    decode_alone(d_occupants[first_of(busy)].block, job);
                while (next < blocks)
                    decode_alone(next++, job);
                return;
            }
            const lane_set old = busy;
            for (; busy != every_lane && next < blocks; next++) {
                const float* const llr = job.llr(next, d_llr.data());
                if (d_clean && d_clean->passes(llr, d_bits.data())) {
                    job.finish(next, d_bits.data(), { true, 1 });
                    continue;
                }
                const size_t lane = first_of(~busy);
                d_loader->add(lane, llr);
                d_occupants[lane] = { next, 0 };
                busy |= busy + 1;
            }
            if (busy == 0)
                return;
            d_loader->flush();
            // Fetching the blocks to come while iterating hides the wait for memory.
            const size_t waiting = next * block_size, from = std::max(fetched, waiting);
            fetched = std::min(blocks * block_size, waiting + fetched_ahead);
            const lane_set failed =
                input != nullptr
                    ? d_lanes->iterate(busy, old, input + from, fetched - from)
                    : d_lanes->iterate(busy, old, nullptr, 0);
            busy &= ~release(busy, failed, job);
        }
    }

private:
    static constexpr size_t fetched_ahead = 128 << 10;

    struct occupant {
        size_t block;
        int iterations;
    };

    static size_t first_of(lane_set set)
    {
        return hwy::Num0BitsBelowLS1Bit_Nonzero64(set);
    }

    void decode_alone(size_t block, decoding_job& job)
    {
        const float* const llr = job.llr(block, d_llr.data());
        decode_status status{ true, 1 };
        if (d_alone)
            status = d_alone->decode(llr, d_bits.data());
        else if (!d_clean || !d_clean->passes(llr, d_bits.data()))
            status = d_dense.value().decode(llr, d_bits.data());
        job.finish(block, d_bits.data(), status);
    }

    //! Hands back the blocks that are done, and returns their lanes.
    lane_set release(lane_set busy, lane_set failed, decoding_job& job)
    {
        lane_set done = busy & ~failed;
        for (size_t lane = 0; lane < lanes; lane++)
            if ((busy >> lane & 1) != 0 &&
                ++d_occupants[lane].iterations == d_max_iterations)
                done |= lane_set{ 1 } << lane;
        for (lane_set left = done; left != 0; left &= left - 1) {
            const size_t lane = first_of(left);
            d_lanes->decide(lane, d_bits.data());
            job.finish(d_occupants[lane].block,
                       d_bits.data(),
                       { (failed >> lane & 1) == 0, d_occupants[lane].iterations });
        }
        return done;
    }

    int d_max_iterations;
    volk::vector<float> d_llr;
    volk::vector<uint8_t> d_bits;
    size_t d_few;
    std::optional<circulant_decoder> d_alone;
    std::optional<dense_decoder> d_dense;
    std::optional<clean_word_test> d_clean;
    std::optional<lane_graph> d_lanes;
    std::optional<lane_loader> d_loader;
    std::array<occupant, lanes> d_occupants{};
};

} // namespace

binary_decoder* new_min_sum(const parity_matrix& matrix, int max_iterations, bool lone)
{
    return new lane_decoder(matrix, max_iterations, lone);
}

} // namespace gr::ldpcl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ldpcl {

HWY_EXPORT(new_min_sum);

std::unique_ptr<binary_decoder>
make_min_sum(const parity_matrix& matrix, int max_iterations, bool lone)
{
    return std::unique_ptr<binary_decoder>(
        HWY_DYNAMIC_DISPATCH(new_min_sum)(matrix, max_iterations, lone));
}

} // namespace gr::ldpcl
#endif
