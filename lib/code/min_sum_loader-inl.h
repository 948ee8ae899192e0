// SPDX-License-Identifier: GPL-3.0-or-later
// Puts blocks into the lane decoder's free lanes. Included once for each Highway target.

#if defined(LDPCL_MIN_SUM_LOADER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef LDPCL_MIN_SUM_LOADER_INL_H
#undef LDPCL_MIN_SUM_LOADER_INL_H
#else
#define LDPCL_MIN_SUM_LOADER_INL_H
#endif

#include "code/min_sum_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ldpcl::HWY_NAMESPACE {

/*!
 * \brief Transposes up to 16 blocks at a time, and shuffles each to its lane.
 *
 * Few lanes come free in an iteration, so only those few blocks take room in the cache.
 */
class lane_loader
{
public:
    //! \p beliefs are a lane_graph's.
    lane_loader(size_t n, int8_t* beliefs)
        : d_n(n),
          d_stride((hwy::DivCeil(n, size_t{ 64 }) | 1) * 64), // odd, for the cache's sets
          d_beliefs(beliefs),
          d_steps(zeroed_vectors(part * d_stride / lanes))
    {
        d_sources.fill(-1);
    }

    HWY_NOINLINE void add(size_t lane, const float* llr)
    {
        quantise(llr, d_steps.get() + d_count * d_stride, d_n);
        d_sources[lane] = static_cast<int8_t>(d_count++);
        if (d_count == part)
            flush();
    }

    void flush()
    {
#if HWY_TARGET == HWY_SCALAR
        std::copy_n(d_steps.get(), d_count * d_n, d_beliefs);
#else
        if (d_count > 8)
            merge<16>();
        else if (d_count > 4)
            merge<8>();
        else if (d_count > 0)
            merge<4>();
#endif
        d_count = 0;
        d_sources.fill(-1);
    }

private:
#if HWY_TARGET != HWY_SCALAR
    template <size_t Blocks>
    HWY_NOINLINE void merge() const
    {
        const signed_tag d;
        const bytes sources = hn::LoadU(d, d_sources.data());
        const auto old = hn::Lt(sources, hn::Zero(d));
        const bytes order = hn::IfThenZeroElse(old, sources);
        int8_t* const beliefs = d_beliefs;
        const int8_t* const steps = d_steps.get();
        HWY_ALIGN std::array<int8_t, Blocks * lanes> turned{};
        for (size_t first = 0, stride = d_stride, n = d_n; first < n; first += lanes) {
            std::array<bytes, Blocks> rows{};
            HWY_UNROLL(16)
            for (size_t i = 0; i < Blocks; i++)
                rows[i] = hn::Load(d, steps + i * stride + first);
            riffle(d, rows, hwy::FloorLog2(Blocks));
            HWY_UNROLL(16)
            for (size_t i = 0; i < Blocks; i++)
                hn::Store(rows[i], d, &turned[i * lanes]);
            // Each 128-bit part of a row now holds 16 / Blocks columns.
            for (size_t at = 0; at < lanes; at += part) {
                HWY_UNROLL(16)
                for (size_t i = 0; i < part; i++) {
                    constexpr size_t each = part / Blocks;
                    const bytes fresh = hn::TableLookupBytes(
                        hn::LoadDup128(d, &turned[i / each * lanes + at]),
                        hn::Add(order, hn::Set(d, i % each * Blocks)));
                    int8_t* const belief = beliefs + (first + at + i) * lanes;
                    hn::Store(hn::IfThenElse(old, hn::Load(d, belief), fresh), d, belief);
                }
            }
        }
    }
#endif

    size_t d_n, d_stride, d_count = 0;
    int8_t* d_beliefs;
    hwy::AlignedFreeUniquePtr<int8_t[]> d_steps;
    std::array<int8_t, lanes> d_sources{}; // each lane's place among them, or -1
};

} // namespace gr::ldpcl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
