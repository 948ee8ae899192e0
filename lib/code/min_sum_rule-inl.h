// SPDX-License-Identifier: GPL-3.0-or-later
//
// The 8-bit arithmetic of the min-sum decoder. Included once for each Highway target.

#if defined(LDPCL_MIN_SUM_RULE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef LDPCL_MIN_SUM_RULE_INL_H
#undef LDPCL_MIN_SUM_RULE_INL_H
#else
#define LDPCL_MIN_SUM_RULE_INL_H
#endif

#include <hwy/aligned_allocator.h>
#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace gr::ldpcl::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using signed_tag = hn::CappedTag<int8_t, 64>;
using unsigned_tag = hn::RebindToUnsigned<signed_tag>;
using bytes = hn::Vec<signed_tag>;
using magnitudes = hn::Vec<unsigned_tag>;
constexpr size_t lanes = hn::MaxLanes(signed_tag());

//! Quantiser steps in one nat; beliefs saturate at 127 steps.
constexpr float steps_per_nat = 4;

//! Messages stop well short of saturation, so a saturated belief keeps its sign.
constexpr uint8_t greatest_message = 63;

//! steps * log(1 + exp(-x / steps)) to within a step, for x = 0 to 15 steps.
HWY_ALIGN constexpr std::array<uint8_t, 16> correction = {
    3, 3, 2, 2, 1, 1, 1, 1, 1, 1, 0
};

inline hwy::AlignedFreeUniquePtr<int8_t[]> zeroed_vectors(size_t count)
{
    const size_t size = (count + 1) * lanes;
    auto memory = hwy::AllocateAligned<int8_t>(size);
    if (!memory)
        throw std::bad_alloc();
    std::fill_n(memory.get(), size, 0);
    return memory;
}

//! Rounds LLRs to steps. NaN says nothing: it is 0.
HWY_INLINE void
quantise(const float* HWY_RESTRICT llr, int8_t* HWY_RESTRICT out, size_t count)
{
    // Adding 1.5 * 2^23 steps leaves the rounded count of steps in a float's low bits.
    const auto rounded = [&](auto d, size_t i) HWY_ATTR {
        constexpr float most = 127 / steps_per_nat;
        auto x = hn::LoadU(d, llr + i);
        x = hn::Clamp(
            hn::IfThenElseZero(hn::Eq(x, x), x), hn::Set(d, -most), hn::Set(d, most));
        return hn::Add(x, hn::Set(d, 12582912.0f / steps_per_nat));
    };
    size_t i = 0;
#if HWY_TARGET == HWY_AVX2
    // Packs that saturate need no clamp, but deal the words out of order. NaN and
    // overflow come out as the least word, and then all is done again with care.
    const auto convert = [&](auto tamed) HWY_ATTR {
        const hn::Full256<float> all;
        const hn::Full256<int16_t> halves;
        const auto words = [&](size_t first) HWY_ATTR {
            return _mm256_cvtps_epi32(
                tamed(hn::Mul(hn::LoadU(all, llr + first), hn::Set(all, steps_per_nat)))
                    .raw);
        };
        auto least = hn::Zero(halves);
        for (i = 0; i + lanes <= count; i += lanes) {
            const hn::Vec256<int16_t> low{ _mm256_packs_epi32(words(i), words(i + 8)) },
                high{ _mm256_packs_epi32(words(i + 16), words(i + 24)) };
            least = hn::Min(least, hn::Min(low, high));
            const bytes steps{ _mm256_permutevar8x32_epi32(
                _mm256_packs_epi16(low.raw, high.raw),
                _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7)) };
            hn::StoreU(
                hn::Max(steps, hn::Set(signed_tag(), -127)), signed_tag(), out + i);
        }
        return hn::AllFalse(halves, hn::Eq(least, hn::Set(halves, INT16_MIN)));
    };
    if (!convert([](auto x) HWY_ATTR { return x; }))
        convert([](auto x) HWY_ATTR {
            return hn::IfThenElseZero(hn::Eq(x, x),
                                      hn::Min(x, hn::Set(hn::Full256<float>(), 127.0f)));
        });
#elif HWY_TARGET != HWY_SCALAR
    const hn::Repartition<float, signed_tag> all;
    const hn::Repartition<uint16_t, signed_tag> halves;
    const auto two = [&](size_t first) HWY_ATTR {
        const auto low = hn::BitCast(halves, rounded(all, first)),
                   high = hn::BitCast(halves, rounded(all, first + lanes / 4));
        return hn::BitCast(unsigned_tag(), hn::ConcatEven(halves, high, low));
    };
    for (; i + lanes <= count; i += lanes)
        hn::StoreU(hn::ConcatEven(unsigned_tag(), two(i + lanes / 2), two(i)),
                   unsigned_tag(),
                   reinterpret_cast<uint8_t*>(out) + i);
#endif
    for (; i < count; i++)
        out[i] = static_cast<int8_t>(hn::GetLane(hn::BitCast(
            hn::CappedTag<int32_t, 1>(), rounded(hn::CappedTag<float, 1>(), i))));
}

HWY_INLINE magnitudes corrected(magnitudes x)
{
    const unsigned_tag du;
    const magnitudes index = hn::Min(x, hn::Set(du, 15));
#if HWY_TARGET == HWY_SCALAR
    return hn::Set(du, correction[hn::GetLane(index)]);
#else
    return hn::TableLookupBytes(hn::LoadDup128(du, correction.data()), index);
#endif
}

//! The exact check rule for two magnitudes a <= b: a - f(b - a) + f(b + a).
HWY_INLINE magnitudes box_plus(magnitudes a, magnitudes b)
{
    return hn::SaturatedSub(hn::Add(a, corrected(hn::SaturatedAdd(a, b))),
                            corrected(hn::Sub(b, a)));
}

/*!
 * \brief One check in each lane: min-sum corrected by the three weakest inputs.
 *
 * Plain min-sum overrates a check with several weak inputs. Combining the three weakest
 * exactly costs two more operations an edge and comes close to sum-product at any degree.
 */
class alignas(64) check_rule
{
public:
    check_rule()
        : d_signs(hn::Zero(signed_tag())),
          d_first(hn::Set(unsigned_tag(), 128)),
          d_second(d_first),
          d_third(d_first),
          d_to_weakest(d_signs),
          d_to_others(d_signs)
    {
    }

    /*!
     * \brief Hears \p count beliefs, each less this check's last message to it.
     *
     * The messages are in \p slots wherever \p kept is all ones. The slots then hold the
     * differences until give_back().
     */
    template <typename Beliefs>
    HWY_INLINE void take_in(size_t count, Beliefs belief, bytes kept, int8_t* slots)
    {
        hear(count, belief, kept, slots);
        conclude();
    }

    //! The first half of take_in().
    template <typename Beliefs>
    HWY_INLINE void hear(size_t count, Beliefs belief, bytes kept, int8_t* slots)
    {
        const auto size_of = [&](size_t i) HWY_ATTR {
            const bytes input = hn::SaturatedSub(
                belief(i), hn::And(hn::Load(signed_tag(), slots + i * lanes), kept));
            hn::Store(input, signed_tag(), slots + i * lanes);
            d_signs = hn::Xor(d_signs, input);
            return magnitude(input);
        };
        // A knockout in fours. Two losers of one round cannot both be among the three
        // weakest, so the weakest loser of each round is enough.
        magnitudes of_pairs = d_third, of_fours = d_third;
        size_t i = 0;
        for (; i + 4 <= count; i += 4) {
            const magnitudes a = size_of(i), b = size_of(i + 1), c = size_of(i + 2),
                             d = size_of(i + 3);
            const magnitudes ab = hn::Min(a, b), cd = hn::Min(c, d);
            of_pairs = hn::Min(of_pairs, hn::Min(hn::Max(a, b), hn::Max(c, d)));
            of_fours = hn::Min(of_fours, hn::Max(ab, cd));
            rank(hn::Min(ab, cd));
        }
        rank_loser(of_pairs);
        rank_loser(of_fours);
        for (; i < count; i++)
            rank(size_of(i));
    }

    //! Makes one check of what all lanes have heard, with its sign \p turned or not.
    HWY_INLINE void join_lanes(bool turned)
    {
        const unsigned_tag du;
        const signed_tag d;
        const bool odd = hn::CountTrue(d, hn::Lt(d_signs, hn::Zero(d))) % 2 != 0;
        d_signs = hn::Set(d, odd != turned ? -1 : 0);
        // Each lane's three are in order, so the weakest of all is some lane's first.
        std::array<magnitudes, 3> weakest{ d_first, d_first, d_first };
        for (magnitudes& found : weakest) {
            found = least_of(d_first);
            const auto first =
                static_cast<size_t>(hn::FindFirstTrue(du, hn::Eq(d_first, found)));
            const auto taken =
                hn::AndNot(hn::FirstN(du, first), hn::FirstN(du, first + 1));
            d_first = hn::IfThenElse(taken, d_second, d_first);
            d_second = hn::IfThenElse(taken, d_third, d_second);
        }
        d_first = weakest[0];
        d_second = weakest[1];
        d_third = weakest[2];
    }

    //! The second half of take_in().
    HWY_INLINE void conclude()
    {
        const magnitudes rest = box_plus(d_second, d_third);
        d_to_weakest = message(rest);
        d_to_others = message(box_plus(hn::Min(d_first, rest), hn::Max(d_first, rest)));
    }

    //! Zero where two inputs are erased, so that the check can tell neither anything.
    HWY_INLINE magnitudes grip() const { return d_second; }

    //! Calls keep(i, belief) with each new belief, and leaves the new messages in \p
    //! slots.
    template <typename Keep>
    HWY_INLINE void give_back(size_t count, int8_t* slots, Keep keep) const
    {
        const auto answer = [&](size_t i) HWY_ATTR {
            const bytes input = hn::Load(signed_tag(), slots + i * lanes);
            const auto weakest =
                hn::RebindMask(signed_tag(), hn::Eq(magnitude(input), d_first));
            const bytes belief = hn::SaturatedAdd(
                input,
                times_sign(hn::IfThenElse(weakest, d_to_weakest, d_to_others), input));
            // Only what saturation let through may be taken back next time.
            hn::Store(hn::Sub(belief, input), signed_tag(), slots + i * lanes);
            keep(i, belief);
        };
        size_t i = 0;
        for (; i + 4 <= count; i += 4) {
            answer(i);
            answer(i + 1);
            answer(i + 2);
            answer(i + 3);
        }
        for (; i < count; i++)
            answer(i);
    }

private:
    // Read as unsigned, Abs(-128) is the right 128.
    static HWY_INLINE magnitudes magnitude(bytes x)
    {
        return hn::BitCast(unsigned_tag(), hn::Abs(x));
    }

    //! In all lanes.
    static HWY_INLINE magnitudes least_of(magnitudes sizes)
    {
        HWY_ALIGN std::array<uint8_t, lanes> each;
        hn::Store(sizes, unsigned_tag(), each.data());
        uint8_t least = UINT8_MAX;
        for (const uint8_t size : each)
            least = std::min(least, size);
        return hn::Set(unsigned_tag(), least);
    }

    //! A sign of 0 counts as positive.
    static HWY_INLINE bytes times_sign(bytes x, bytes sign)
    {
        // Highway 1.0 has no name for this instruction.
#if HWY_TARGET == HWY_AVX2
        return { _mm256_sign_epi8(x.raw, hn::Or(sign, hn::Set(signed_tag(), 1)).raw) };
#elif HWY_TARGET == HWY_SSE4 || HWY_TARGET == HWY_SSSE3
        return { _mm_sign_epi8(x.raw, hn::Or(sign, hn::Set(signed_tag(), 1)).raw) };
#else
        return hn::IfThenElse(hn::Lt(sign, hn::Zero(signed_tag())), hn::Neg(x), x);
#endif
    }

    HWY_INLINE void rank_loser(magnitudes size)
    {
        d_third = hn::Min(d_third, hn::Max(d_second, size));
        d_second = hn::Min(d_second, size);
    }

    HWY_INLINE void rank(magnitudes size)
    {
        rank_loser(hn::Max(d_first, size));
        d_first = hn::Min(d_first, size);
    }

    HWY_INLINE bytes message(magnitudes size) const
    {
        const magnitudes capped =
            hn::Min(size, hn::Set(unsigned_tag(), greatest_message));
        return times_sign(hn::BitCast(signed_tag(), capped), d_signs);
    }

    bytes d_signs;
    magnitudes d_first, d_second, d_third;
    bytes d_to_weakest, d_to_others;
};

} // namespace gr::ldpcl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
