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

//! Shuffles work within 16 bytes, so blocks are turned into lanes in tiles of this side.
constexpr size_t tile = std::min<size_t>(lanes, 16);

inline hwy::AlignedFreeUniquePtr<int8_t[]> zeroed_vectors(size_t count)
{
    const size_t size = (count + 1) * lanes;
    auto memory = hwy::AllocateAligned<int8_t>(size);
    if (!memory)
        throw std::bad_alloc();
    std::fill_n(memory.get(), size, 0);
    return memory;
}

//! Rounds LLRs to steps, and puts their tiles \p stride apart. NaN says nothing: it is 0.
HWY_INLINE void quantise(const float* HWY_RESTRICT llr,
                         int8_t* HWY_RESTRICT out,
                         size_t stride,
                         size_t count)
{
    const auto step = [&](auto d, size_t i) HWY_ATTR {
        auto x = hn::Mul(hn::LoadU(d, llr + i), hn::Set(d, steps_per_nat));
        x = hn::Clamp(
            hn::IfThenElseZero(hn::Eq(x, x), x), hn::Set(d, -127.0f), hn::Set(d, 127.0f));
        // Adding 1.5 * 2^23 leaves the rounded integer in a float's low bits.
        const hn::Rebind<uint32_t, decltype(d)> words;
        const hn::Rebind<uint8_t, decltype(d)> narrow;
        hn::StoreU(hn::TruncateTo(
                       narrow, hn::BitCast(words, hn::Add(x, hn::Set(d, 12582912.0f)))),
                   narrow,
                   reinterpret_cast<uint8_t*>(out) + i / tile * stride + i % tile);
    };
    const hn::CappedTag<float, tile> all;
    size_t i = 0;
    for (; i + hn::Lanes(all) <= count; i += hn::Lanes(all))
        step(all, i);
    for (; i < count; i++)
        step(hn::CappedTag<float, 1>(), i);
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
     * Hears a belief, less this check's last message, which is in \p slot wherever \p
     * kept is all ones. The slot holds the difference until give_back().
     */
    HWY_INLINE void take_in(bytes belief, bytes kept, int8_t* slot)
    {
        const bytes input =
            hn::SaturatedSub(belief, hn::And(hn::Load(signed_tag(), slot), kept));
        hn::Store(input, signed_tag(), slot);
        d_signs = hn::Xor(d_signs, input);
        const magnitudes size = magnitude(input);
        d_third = hn::Min(d_third, hn::Max(d_second, size));
        d_second = hn::Min(d_second, hn::Max(d_first, size));
        d_first = hn::Min(d_first, size);
    }

    //! Call once, between the last take_in() and the first give_back().
    HWY_INLINE void settle()
    {
        const magnitudes rest = box_plus(d_second, d_third);
        const magnitudes all = box_plus(hn::Min(d_first, rest), hn::Max(d_first, rest));
        d_to_weakest = message(rest);
        d_to_others = message(all);
    }

    //! Zero where two inputs are erased, so that the check can tell neither anything.
    HWY_INLINE magnitudes grip() const { return d_second; }

    //! Returns the new belief, and leaves the new message in \p slot.
    HWY_INLINE bytes give_back(int8_t* slot) const
    {
        const bytes input = hn::Load(signed_tag(), slot);
        const auto weakest =
            hn::RebindMask(signed_tag(), hn::Eq(magnitude(input), d_first));
        const bytes belief = hn::SaturatedAdd(
            input, times_sign(hn::IfThenElse(weakest, d_to_weakest, d_to_others), input));
        // Only what saturation let through may be taken back next time.
        hn::Store(hn::Sub(belief, input), signed_tag(), slot);
        return belief;
    }

private:
    // Read as unsigned, Abs(-128) is the right 128.
    static HWY_INLINE magnitudes magnitude(bytes x)
    {
        return hn::BitCast(unsigned_tag(), hn::Abs(x));
    }

    static HWY_INLINE bytes times_sign(bytes x, bytes sign)
    {
        return hn::IfThenElse(hn::Lt(sign, hn::Zero(signed_tag())), hn::Neg(x), x);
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
