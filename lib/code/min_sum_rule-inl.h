// SPDX-License-Identifier: GPL-3.0-or-later
//
// The 8-bit arithmetic of the min-sum decoder. Included once for each Highway target.

#if defined(LDPCL_MIN_SUM_RULE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef LDPCL_MIN_SUM_RULE_INL_H
#undef LDPCL_MIN_SUM_RULE_INL_H
#else
#define LDPCL_MIN_SUM_RULE_INL_H
#endif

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

//! Rounds LLRs to steps. NaN says nothing, so it becomes 0.
HWY_INLINE void
quantise(const float* HWY_RESTRICT llr, int8_t* HWY_RESTRICT out, size_t count)
{
    // Adding 1.5 * 2^23 leaves the rounded integer in a float's low bits.
    for (size_t i = 0; i < count; i++) {
        float x = llr[i] == llr[i] ? llr[i] * steps_per_nat : 0.0f;
        x = x < 127.0f ? x : 127.0f;
        x = (x > -127.0f ? x : -127.0f) + 12582912.0f;
        int32_t bits = 0;
        hwy::CopyBytes<4>(&x, &bits);
        out[i] = static_cast<int8_t>(bits);
    }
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
class check_rule
{
public:
    HWY_INLINE check_rule()
        : d_signs(hn::Zero(signed_tag())),
          d_first(hn::Set(unsigned_tag(), 128)),
          d_second(d_first),
          d_third(d_first),
          d_to_weakest(d_signs),
          d_to_others(d_signs)
    {
    }

    HWY_INLINE void hear(bytes input)
    {
        d_signs = hn::Xor(d_signs, input);
        const magnitudes size = magnitude(input);
        d_third = hn::Min(d_third, hn::Max(d_second, size));
        d_second = hn::Min(d_second, hn::Max(d_first, size));
        d_first = hn::Min(d_first, size);
    }

    //! Call once, between the last hear() and the first reply().
    HWY_INLINE void settle()
    {
        const magnitudes rest = box_plus(d_second, d_third);
        const magnitudes all = box_plus(hn::Min(d_first, rest), hn::Max(d_first, rest));
        d_to_weakest = message(rest);
        d_to_others = message(all);
    }

    //! Zero where two inputs are erased, so that the check can tell neither anything.
    HWY_INLINE magnitudes grip() const { return d_second; }

    HWY_INLINE bytes reply(bytes input) const
    {
        const auto weakest =
            hn::RebindMask(signed_tag(), hn::Eq(magnitude(input), d_first));
        return times_sign(hn::IfThenElse(weakest, d_to_weakest, d_to_others), input);
    }

private:
    // Read as unsigned, Abs(-128) is the right 128.
    static HWY_INLINE magnitudes magnitude(bytes x)
    {
        return hn::BitCast(unsigned_tag(), hn::Abs(x));
    }

    static HWY_INLINE bytes times_sign(bytes x, bytes sign)
    {
        const bytes negative = hn::BroadcastSignBit(sign);
        return hn::Sub(hn::Xor(x, negative), negative);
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
