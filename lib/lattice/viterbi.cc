/* SPDX-License-Identifier: GPL-3.0-or-later */
//
// The states of one block lie across the SIMD lanes. State j, or j + half, leads to 2j or
// 2j + 1. Both polynomials have their first and last taps, so the four branches of such a
// butterfly carry a label and its complement, and cost b and -b up to a constant.

#include "lattice/viterbi.h"

#include "base/require.h"

#include <algorithm>
#include <array>
#include <bitset>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lattice/viterbi.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::ldpcl::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <typename Metric, size_t states>
class trellis
{
public:
    HWY_INLINE explicit trellis(const uint8_t* labels) : d_labels(labels)
    {
        for (size_t j = 0; j < half; j++) {
            d_unequal[j] = labels[j] == 1 || labels[j] == 2 ? -1 : 0;
            d_negated[j] = (labels[j] & 1) == 0 ? -1 : 0;
        }
    }

    HWY_INLINE void
    search(const int8_t* costs, size_t steps, std::vector<uint8_t>& memory, uint8_t* word)
    {
        memory.resize(steps * step_bytes + 8);
        uint8_t* const decisions = memory.data();
        // While only the lower predecessors are taken, every path starts in state 0.
        const size_t opening = std::min(steps, hwy::FloorLog2(states));
        for (size_t t = 0; t < opening; t++)
            step<false>(costs + 2 * t, decisions + t * step_bytes);
        for (size_t t = opening; t < steps; t++)
            step<true>(costs + 2 * t, decisions + t * step_bytes);

        const Metric* const ends = d_metrics.data();
        const size_t reached = size_t{ 1 }
                               << opening; // all, unless the block is very short
        Metric least = ends[0];
        for (size_t i = 0; i < reached; i++)
            least = std::min(least, ends[i]);
        const size_t state = std::find(ends, ends + reached, least) - ends;

        // Each step's top bit comes from the step before. Fetching the decisions for both
        // of its values keeps the loads off that chain.
        const uint8_t* const labels = d_labels;
        size_t low = state % half, top = state / half;
        for (size_t t = steps; t-- > 0;) {
            const size_t input = low % 2, rest = low / 2;
            const uint8_t* const row =
                decisions + t * step_bytes + input * (step_bytes / 2);
            const auto decision = [row](size_t j) -> size_t {
                return (row[lanes < 8 ? j / lanes : j / 8] >> (j % lanes % 8)) & 1;
            };
            low = rest + top * (half / 2);
            top = (decision(rest) | decision(rest + half / 2) << 1) >> top & 1;
            const size_t label = labels[low] ^ (3 * (input ^ top));
            word[2 * t] = label & 1;
            word[2 * t + 1] = label >> 1;
        }
    }

private:
    static constexpr size_t half = states / 2;
    using tag = hn::CappedTag<Metric, half>;
    static constexpr size_t lanes = hn::MaxLanes(tag()), mask_bytes = (lanes + 7) / 8;
    static constexpr size_t step_bytes = states / lanes * mask_bytes;

    template <bool choose>
    HWY_INLINE void step(const int8_t* cost, uint8_t* HWY_RESTRICT decisions)
    {
        const tag d;
        const auto sum = hn::Set(d, static_cast<Metric>((cost[0] + cost[1]) >> 1));
        const auto difference = hn::Set(d, static_cast<Metric>((cost[0] - cost[1]) >> 1));
        const auto level = hn::Set(d, d_level);
        d_level = static_cast<Metric>(d_metrics[0] - d_level); // keeps state 0 near zero
        HWY_ALIGN std::array<Metric, states> next;             // NOLINT: filled below
        HWY_UNROLL(4)
        for (size_t j = 0; j < half; j += lanes) {
            const auto negated = hn::Load(d, &d_negated[j]);
            const auto size =
                hn::IfVecThenElse(hn::Load(d, &d_unequal[j]), difference, sum);
            const auto branch = hn::Sub(hn::Xor(size, negated), negated);
            const auto plus = hn::Sub(branch, level),
                       minus = hn::Sub(hn::Neg(level), branch);
            const auto lower = hn::Load(d, &d_metrics[j]),
                       upper = hn::Load(d, &d_metrics[half + j]);
            const auto even = hn::Add(lower, plus), odd = hn::Add(lower, minus);
            const auto other_even = choose ? hn::Add(upper, minus) : even;
            const auto other_odd = choose ? hn::Add(upper, plus) : odd;
            uint8_t* const bits = decisions + j / lanes * mask_bytes;
            hn::StoreMaskBits(d, hn::Lt(other_even, even), bits);
            hn::StoreMaskBits(d, hn::Lt(other_odd, odd), bits + step_bytes / 2);
            hn::StoreInterleaved2(
                hn::Min(even, other_even), hn::Min(odd, other_odd), d, &next[2 * j]);
        }
        HWY_UNROLL(8)
        for (size_t j = 0; j < states; j += lanes)
            hn::Store(hn::Load(d, &next[j]), d, &d_metrics[j]);
    }

    HWY_ALIGN_MAX std::array<Metric, states> d_metrics{};
    HWY_ALIGN_MAX std::array<Metric, half> d_unequal{};
    HWY_ALIGN_MAX std::array<Metric, half> d_negated{};
    const uint8_t* d_labels;
    Metric d_level = 0;
};

template <typename Metric, size_t states = 256>
void search_with(const convolutional_code& code,
                 const int8_t* costs,
                 size_t n,
                 std::vector<uint8_t>& decisions,
                 uint8_t* word)
{
    if (code.states == states)
        trellis<Metric, states>(code.labels.data()).search(costs, n / 2, decisions, word);
    else if constexpr (states > 4)
        search_with<Metric, states / 2>(code, costs, n, decisions, word);
}

} // namespace

void search_trellis(const convolutional_code& code,
                    bool wide,
                    const int8_t* costs,
                    size_t n,
                    std::vector<uint8_t>& decisions,
                    uint8_t* word)
{
    (wide ? search_with<int16_t> : search_with<int8_t>)(code, costs, n, decisions, word);
}

} // namespace gr::ldpcl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ldpcl {

HWY_EXPORT(search_trellis);

convolutional_code::convolutional_code(int states) : states(states)
{

    constexpr std::array<std::array<uint32_t, 2>, 7> generators = { { { 07, 05 },
                                                                      { 017, 013 },
                                                                      { 031, 027 },
                                                                      { 075, 053 },
                                                                      { 0165, 0127 },
                                                                      { 0357, 0251 },
                                                                      { 0625, 0467 } } };
    require(states >= 4 && states <= 256 && (states & (states - 1)) == 0,
            "states must be a power of two from 4 to 256, not {}",
            states);
    g1 = generators[hwy::FloorLog2(states) - 2][0];
    g2 = generators[hwy::FloorLog2(states) - 2][1];
    const auto parity = [](uint32_t taps) { return std::bitset<32>(taps).count() % 2; };
    for (int j = 0; j < states / 2; j++)
        labels.push_back(parity(2 * j & g1) | parity(2 * j & g2) << 1);
}

// Any state can be reached from any other in log2(states) steps, so two metrics differ by
// at most 8 * 2 * cost; state 0 stays within 2 * cost of zero. At 7 that still fits a
// byte.
viterbi::viterbi(convolutional_code code, size_t n, int greatest_cost)
    : d_code(std::move(code)), d_n(n), d_wide(greatest_cost > 7)
{
}

void viterbi::search(const int8_t* costs, uint8_t* word)
{
    HWY_DYNAMIC_DISPATCH(search_trellis)(d_code, d_wide, costs, d_n, d_decisions, word);
}

} // namespace gr::ldpcl
#endif
