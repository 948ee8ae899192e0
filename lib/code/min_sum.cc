// SPDX-License-Identifier: GPL-3.0-or-later
//
// Layered min-sum with one block in each SIMD lane. Most blocks need a few iterations and
// some need all, so a lane is refilled as soon as its block is done.

#include "code/binary_decoder.h"

#include <volk/volk_alloc.hh>

#include <optional>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "code/min_sum.cc"
#include <hwy/foreach_target.h>

#include "code/min_sum_circulant-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ldpcl::HWY_NAMESPACE {
namespace {

using lane_set = std::conditional_t<(lanes > 32), uint64_t, uint32_t>;

//! Tiles wait this far apart. Without the extra line they would share a few cache sets.
constexpr size_t tile_stride = (tile + 1) * lanes;

//! Transposes each 128-bit part of \p tile vectors.
HWY_INLINE void transpose(std::array<bytes, tile>& rows)
{
#if HWY_TARGET != HWY_SCALAR
    HWY_UNROLL(4)
    for (int round = 0; round < 4; round++) {
        const std::array<bytes, tile> old = rows;
        HWY_UNROLL(8)
        for (size_t i = 0; i < tile / 2; i++) {
            rows[2 * i] = hn::InterleaveLower(signed_tag(), old[i], old[i + tile / 2]);
            rows[2 * i + 1] =
                hn::InterleaveUpper(signed_tag(), old[i], old[i + tile / 2]);
        }
    }
#else
    (void)rows;
#endif
}

HWY_INLINE void take_octet(const lane_set* HWY_RESTRICT sets,
                           size_t first,
                           uint8_t* HWY_RESTRICT out,
                           size_t n)
{
    for (size_t i = 0; i < n; i++)
        out[i] = static_cast<uint8_t>(sets[i] >> first);
}

HWY_INLINE void take_bit(const uint8_t* HWY_RESTRICT octets,
                         uint8_t mask,
                         uint8_t* HWY_RESTRICT out,
                         size_t n)
{
    for (size_t i = 0; i < n; i++)
        out[i] = std::min<uint8_t>(octets[i] & mask, 1);
}

class lane_decoder final : public binary_decoder
{
public:
    lane_decoder(const parity_matrix& matrix, int max_iterations)
        : d_matrix(matrix),
          d_max_iterations(max_iterations),
          d_n(matrix.columns()),
          d_padded(hwy::RoundUpTo(d_n, tile)),
          d_beliefs(zeroed_vectors(d_padded)),
          d_arrivals(zeroed_vectors(d_padded / tile * (tile + 1))),
          d_messages(zeroed_vectors(matrix.edges())),
          d_signs(d_n),
          d_llr(d_n),
          d_octets(d_n),
          d_bits(d_n + lanes),
          d_few(circulant_decoder::is_best(matrix) ? SIZE_MAX
                                                   : circulant_decoder::worth(matrix))
    {
        if (d_few > 0)
            d_alone.emplace(matrix, max_iterations);
    }

    void decode(size_t blocks, decoding_job& job) override
    {
        const auto* const input = reinterpret_cast<const char*>(job.input());
        size_t next = 0, fetched = 0;
        lane_set busy = 0;
        while (next < blocks || busy != 0) {
            // The last few blocks start again on their own; a straggler gains the most.
            if (blocks - next + 2 * hwy::PopCount(busy) <= d_few) {
                for (size_t lane = 0; lane < lanes; lane++)
                    if ((busy >> lane & 1) != 0)
                        decode_alone(d_lanes[lane].block, job);
                while (next < blocks)
                    decode_alone(next++, job);
                return;
            }
            HWY_ALIGN std::array<int8_t, lanes> keep{};
            keep.fill(-1);
            const lane_set before = busy;

            for (size_t lane = 0; lane < lanes && next < blocks; lane++) {
                if ((busy >> lane & 1) != 0)
                    continue;
                stage(lane, job.llr(next, d_llr.data()));
                d_lanes[lane] = { next++, 0 };
                busy |= lane_set{ 1 } << lane;
                keep[lane] = 0;
            }
            const bytes kept = hn::Load(signed_tag(), keep.data());
            if (busy != before)
                admit(kept);
            // Fetching the blocks to come while iterating hides the wait for memory.
            const size_t block_size = d_n * sizeof(float), waiting = next * block_size;
            const size_t from = std::max(fetched, waiting);
            fetched = std::min(blocks * block_size, waiting + fetched_ahead);
            if (input != nullptr)
                iterate(kept, input + from, fetched - from);
            else
                iterate(kept, nullptr, 0);
            busy &= ~release(busy, job);
        }
    }

private:
    static constexpr size_t cache_line = 64, fetched_ahead = 64 << 10;

    struct occupant {
        size_t block;
        int iterations;
    };

    void decode_alone(size_t block, decoding_job& job)
    {
        const decode_status status =
            d_alone->decode(job.llr(block, d_llr.data()), d_bits.data());
        job.finish(block, d_bits.data(), status);
    }

    //! Lays a block's LLRs out so that admit() transposes with plain loads.
    void stage(size_t lane, const float* llr)
    {
        quantise(llr,
                 d_arrivals.get() + lane % tile * lanes + lane / tile * tile,
                 tile_stride,
                 d_n);
    }

    void admit(bytes kept)
    {
        const signed_tag d;
        const auto old = hn::MaskFromVec(kept);
        const int8_t* from = d_arrivals.get();
        int8_t* to = d_beliefs.get();
        for (size_t v = 0, end = d_padded; v < end; v += tile) {
            std::array<bytes, tile> rows{};
            HWY_UNROLL(16)
            for (size_t i = 0; i < tile; i++)
                rows[i] = hn::Load(d, from + v / tile * tile_stride + i * lanes);
            transpose(rows);
            HWY_UNROLL(16)
            for (size_t i = 0; i < tile; i++) {
                int8_t* belief = to + (v + i) * lanes;
                hn::Store(hn::IfThenElse(old, hn::Load(d, belief), rows[i]), d, belief);
            }
        }
    }

    //! \p kept hides the messages that a lane's last block left behind.
    void iterate(bytes kept, const char* coming, size_t coming_size)
    {
        const size_t lines =
            (coming_size / cache_line + d_matrix.rows() - 1) / d_matrix.rows();
        const signed_tag d;
        int8_t* const beliefs = d_beliefs.get();
        int8_t* messages = d_messages.get();
        magnitudes grip = hn::Set(unsigned_tag(), 1);
        for (int r = 0, rows = d_matrix.rows(); r < rows; r++) {
            const auto row = d_matrix.row(r);
            check_rule check;
            int8_t* slot = messages;
            for (const uint32_t column : row) {
                check.take_in(hn::Load(d, beliefs + column * lanes), kept, slot);
                slot += lanes;
            }
            for (size_t i = 0; i < lines; i++, coming += cache_line)
                __builtin_prefetch(coming, 0, 2);
            check.settle();
            grip = hn::Min(grip, check.grip());
            for (const uint32_t column : row) {
                hn::Store(check.give_back(messages), d, beliefs + column * lanes);
                messages += lanes;
            }
        }
        std::array<uint8_t, 8> mask{};
        hn::StoreMaskBits(
            unsigned_tag(), hn::Eq(grip, hn::Zero(unsigned_tag())), mask.data());
        hwy::CopyBytes<sizeof(lane_set)>(mask.data(), &d_stuck);
    }

    //! Takes hard decisions into d_signs, and returns the lanes that fail some check.
    lane_set failing(lane_set busy)
    {
        const signed_tag d;
        lane_set* const signs = d_signs.data();
        const int8_t* const beliefs = d_beliefs.get();
        for (size_t v = 0, end = d_n; v < end; v++) {
            std::array<uint8_t, 8> mask{};
            hn::StoreMaskBits(
                d, hn::Lt(hn::Load(d, beliefs + v * lanes), hn::Zero(d)), mask.data());
            hwy::CopyBytes<sizeof(lane_set)>(mask.data(), signs + v);
        }
        lane_set failed = ~busy | d_stuck;
        for (int r = 0; r < d_matrix.rows() && failed != ~lane_set{ 0 }; r++) {
            lane_set parity = 0;
            for (const uint32_t column : d_matrix.row(r))
                parity ^= signs[column];
            failed |= parity;
        }
        return failed;
    }

    //! Hands back the blocks that are done, and returns their lanes.
    lane_set release(lane_set busy, decoding_job& job)
    {
        const lane_set failed = failing(busy);
        lane_set done = 0;
        for (size_t lane = 0; lane < lanes; lane++) {
            if ((busy >> lane & 1) == 0)
                continue;
            const decode_status status{ (failed >> lane & 1) == 0,
                                        ++d_lanes[lane].iterations };
            if (!status.converged && status.iterations < d_max_iterations)
                continue;
            if (done >> (lane / 8 * 8) == 0)
                take_octet(d_signs.data(), lane / 8 * 8, d_octets.data(), d_n);
            uint8_t* const bits = d_bits.data();
            take_bit(d_octets.data(), 1 << lane % 8, bits, d_n);
            job.finish(d_lanes[lane].block, bits, status);
            done |= lane_set{ 1 } << lane;
        }
        return done;
    }

    const parity_matrix& d_matrix;
    int d_max_iterations;
    size_t d_n, d_padded;
    hwy::AlignedFreeUniquePtr<int8_t[]> d_beliefs, d_arrivals, d_messages;
    volk::vector<lane_set> d_signs;
    lane_set d_stuck = 0;
    volk::vector<float> d_llr;
    volk::vector<uint8_t> d_octets, d_bits; // eight lanes' decisions, and one lane's

    std::array<occupant, lanes> d_lanes{};
    size_t d_few;
    std::optional<circulant_decoder> d_alone;
};

} // namespace

binary_decoder* new_min_sum(const parity_matrix& matrix, int max_iterations)
{
    return new lane_decoder(matrix, max_iterations);
}

} // namespace gr::ldpcl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ldpcl {

HWY_EXPORT(new_min_sum);

std::unique_ptr<binary_decoder> make_min_sum(const parity_matrix& matrix,
                                             int max_iterations)
{
    return std::unique_ptr<binary_decoder>(
        HWY_DYNAMIC_DISPATCH(new_min_sum)(matrix, max_iterations));
}

} // namespace gr::ldpcl
#endif
