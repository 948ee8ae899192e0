// SPDX-License-Identifier: GPL-3.0-or-later
// Arithmetic on packs of complex samples, so that one loop body serves both whole vectors
// and the samples left over. Included once for each Highway target.

#if defined(LDPCL_PACKS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef LDPCL_PACKS_INL_H
#undef LDPCL_PACKS_INL_H
#else
#define LDPCL_PACKS_INL_H
#endif

#include "base/complex.h"

#include <hwy/highway.h>

#include <array>

HWY_BEFORE_NAMESPACE();
namespace gr::ldpcl::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

struct one_sample {
    using pack = complex;
    static constexpr size_t size = 1;

    static HWY_INLINE pack all(complex value) { return value; }
    static HWY_INLINE pack load(const complex* from) { return *from; }
    //! Puts each real number in both parts.
    static HWY_INLINE pack load(const float* from) { return { *from, *from }; }
    static HWY_INLINE void store(pack value, complex* to) { *to = value; }
    static HWY_INLINE complex sum(pack value) { return value; }

    //! Of the real parts, and of the imaginary parts.
    static HWY_INLINE pack product(pack a, pack b)
    {
        return { a.real() * b.real(), a.imag() * b.imag() };
    }
    static HWY_INLINE pack add_product(pack a, pack b, pack c)
    {
        return product(a, b) + c;
    }
    static HWY_INLINE pack swapped(pack a) { return { a.imag(), a.real() }; }
    //! The complex product.
    static HWY_INLINE pack times(pack a, pack b) { return ldpcl::times(a, b); }
};

#if HWY_TARGET == HWY_SCALAR
using some_samples = one_sample;
using few_samples = one_sample;
#else
template <size_t most_floats>
struct vector_of_samples {
    using tag = hn::CappedTag<float, most_floats>;
    using pack = hn::Vec<tag>;
    static constexpr size_t size = hn::MaxLanes(tag()) / 2;

    static HWY_INLINE pack all(complex value)
    {
        return hn::OddEven(hn::Set(tag(), value.imag()), hn::Set(tag(), value.real()));
    }
    static HWY_INLINE pack load(const complex* from)
    {
        return hn::LoadU(tag(), reinterpret_cast<const float*>(from));
    }
    static HWY_INLINE pack load(const float* from)
    {
        const hn::Repartition<uint64_t, tag> wide;
        const hn::Rebind<uint32_t, decltype(wide)> narrow;
        const auto reals = hn::LoadU(hn::RebindToFloat<decltype(narrow)>(), from);
        return hn::DupEven(
            hn::BitCast(tag(), hn::PromoteTo(wide, hn::BitCast(narrow, reals))));
    }
    static HWY_INLINE void store(pack value, complex* to)
    {
        hn::StoreU(value, tag(), reinterpret_cast<float*>(to));
    }
    static HWY_INLINE complex sum(pack value)
    {
        if constexpr (size > 2) {
            using half = vector_of_samples<size>;
            return half::sum(hn::LowerHalf(value) +
                             hn::UpperHalf(typename half::tag(), value));
        } else {
            std::array<complex, size> each;
            store(value, each.data());
            return each.front() + each.back();
        }
    }

    static HWY_INLINE pack product(pack a, pack b) { return hn::Mul(a, b); }
    static HWY_INLINE pack add_product(pack a, pack b, pack c)
    {
        return hn::MulAdd(a, b, c);
    }
    static HWY_INLINE pack swapped(pack a) { return hn::Reverse2(tag(), a); }
    //! The work on \p b alone leaves a loop in which that is constant.
    static HWY_INLINE pack times(pack a, pack b)
    {
        const pack turned = hn::Xor(hn::DupOdd(b), all({ -0.0f, 0.0f }));
        return hn::MulAdd(a, hn::DupEven(b), hn::Mul(swapped(a), turned));
    }
};
using some_samples = vector_of_samples<16>;
using few_samples = vector_of_samples<4>; // for what is left of a short row
#endif

//! Calls body(kind of pack, first sample) for all of \p count samples.
template <typename Body>
HWY_INLINE void each_pack(size_t count, Body body)
{
    constexpr size_t size = some_samples::size;
    size_t i = 0;
    for (; i + 2 * size <= count; i += 2 * size) {
        body(some_samples(), i);
        body(some_samples(), i + size);
    }
    if (i + size <= count) {
        body(some_samples(), i);
        i += size;
    }
    for (; i + few_samples::size <= count; i += few_samples::size)
        body(few_samples(), i);
    for (; i < count; i++)
        body(one_sample(), i);
}

//! The same, with two sums that the body adds to. Returns their totals.
template <typename Body>
HWY_INLINE std::array<complex, 2> two_sums(size_t count, Body body)
{
    using wide = some_samples;
    wide::pack a = wide::all(0), b = a, c = a, d = a;
    size_t i = 0;
    for (; i + 2 * wide::size <= count; i += 2 * wide::size) {
        body(wide(), i, a, b);
        body(wide(), i + wide::size, c, d);
    }
    if (i + wide::size <= count) {
        body(wide(), i, a, b);
        i += wide::size;
    }
    complex first = wide::sum(a + c), second = wide::sum(b + d);
    for (; i < count; i++)
        body(one_sample(), i, first, second);
    return { first, second };
}

} // namespace gr::ldpcl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
