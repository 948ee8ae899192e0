// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/vectors.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/vectors.cc"
#include <hwy/foreach_target.h>

#include "base/packs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ldpcl::HWY_NAMESPACE {

complex total(const complex* a, size_t count)
{
    return two_sums(count, [=](auto p, size_t i, auto& sum, auto& /*unused*/) HWY_ATTR {
        sum = sum + p.load(a + i);
    })[0];
}

complex inner_of(const complex* a, const complex* b, size_t count)
{
    const auto [along, across] =
        two_sums(count, [=](auto p, size_t i, auto& same, auto& crossed) HWY_ATTR {
            const auto x = p.load(a + i), y = p.load(b + i);
            same = p.add_product(x, y, same);
            crossed = p.add_product(x, p.swapped(y), crossed);
        });
    return { along.real() + along.imag(), across.imag() - across.real() };
}

float distance_of(const complex* a, const complex* b, const float* weights, size_t count)
{
    const complex sum =
        two_sums(count, [=](auto p, size_t i, auto& squares, auto& /*unused*/) HWY_ATTR {
            const auto apart = p.load(a + i) - p.load(b + i);
            squares =
                p.add_product(p.product(apart, p.load(weights + i)), apart, squares);
        })[0];
    return sum.real() + sum.imag();
}

void by_samples(const complex* a, const complex* b, complex* out, size_t count)
{
    each_pack(count, [=](auto p, size_t i) HWY_ATTR {
        p.store(p.times(p.load(a + i), p.load(b + i)), out + i);
    });
}

void by_reals(const complex* a, const float* b, complex* out, size_t count)
{
    each_pack(count, [=](auto p, size_t i) HWY_ATTR {
        p.store(p.product(p.load(a + i), p.load(b + i)), out + i);
    });
}

void by_factor(const complex* a, float real, float imag, complex* out, size_t count)
{
    each_pack(count, [=](auto p, size_t i) HWY_ATTR {
        p.store(p.times(p.load(a + i), p.all({ real, imag })), out + i);
    });
}

void conjugates(const complex* a, complex* out, size_t count)
{
    each_pack(count, [=](auto p, size_t i) HWY_ATTR {
        p.store(p.product(p.load(a + i), p.all({ 1, -1 })), out + i);
    });
}

void with_image(const complex* a, const complex* factors, complex* out, size_t count)
{
    const complex factor = factors[0], mirrored = factors[1];
    each_pack(count, [=](auto p, size_t i) HWY_ATTR {
        const auto x = p.load(a + i);
        p.store(p.times(x, p.all(factor)) +
                    p.times(p.product(x, p.all({ 1, -1 })), p.all(mirrored)),
                out + i);
    });
}

void within(float limit,
            const float* HWY_RESTRICT a,
            float* HWY_RESTRICT out,
            size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = std::abs(a[i]) < limit ? a[i] : 0.0f;
}

void two_multiples(const complex* a,
                   const complex* b,
                   const complex* factors,
                   complex* out,
                   size_t count)
{
    const complex x = factors[0], y = factors[1];
    each_pack(count, [=](auto p, size_t i) HWY_ATTR {
        p.store(p.times(p.load(a + i), p.all(x)) + p.times(p.load(b + i), p.all(y)),
                out + i);
    });
}

void by_conjugates(
    const complex* a, const complex* b, float factor, complex* out, size_t count)
{
    each_pack(count, [=](auto p, size_t i) HWY_ATTR {
        p.store(
            p.times(p.load(a + i), p.product(p.load(b + i), p.all({ factor, -factor }))),
            out + i);
    });
}

void less_offset(float real, float imag, complex* out, size_t count)
{
    each_pack(count, [=](auto p, size_t i) HWY_ATTR {
        p.store(p.load(out + i) - p.all({ real, imag }), out + i);
    });
}

void plus_multiple(const complex* a, float real, float imag, complex* out, size_t count)
{
    each_pack(count, [=](auto p, size_t i) HWY_ATTR {
        p.store(p.load(out + i) + p.times(p.load(a + i), p.all({ real, imag })), out + i);
    });
}

void less_products(
    const complex* from, const complex* a, const complex* b, complex* out, size_t count)
{
    each_pack(count, [=](auto p, size_t i) HWY_ATTR {
        p.store(p.load(from + i) - p.times(p.load(a + i), p.load(b + i)), out + i);
    });
}

} // namespace gr::ldpcl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ldpcl {
namespace {

HWY_EXPORT(total);
HWY_EXPORT(inner_of);
HWY_EXPORT(distance_of);
HWY_EXPORT(by_samples);
HWY_EXPORT(by_reals);
HWY_EXPORT(by_factor);
HWY_EXPORT(conjugates);
HWY_EXPORT(with_image);
HWY_EXPORT(within);
HWY_EXPORT(two_multiples);
HWY_EXPORT(by_conjugates);
HWY_EXPORT(less_offset);
HWY_EXPORT(plus_multiple);
HWY_EXPORT(less_products);

//! Checks that it is long enough.
template <typename T>
T* as_many(span<T> items, span<const complex> like)
{
    return items.first(like.size()).data();
}

} // namespace

complex sum_of(span<const complex> a)
{
    return HWY_DYNAMIC_DISPATCH(total)(a.data(), a.size());
}

complex inner(span<const complex> a, span<const complex> b)
{
    return HWY_DYNAMIC_DISPATCH(inner_of)(a.data(), as_many(b, a), a.size());
}

float weighted_distance(span<const complex> a,
                        span<const complex> b,
                        span<const float> weights)
{
    const auto loop = HWY_DYNAMIC_DISPATCH(distance_of);
    return loop(a.data(), as_many(b, a), as_many(weights, a), a.size());
}

void multiply(span<const complex> a, span<const complex> b, span<complex> out)
{
    HWY_DYNAMIC_DISPATCH(by_samples)(a.data(), as_many(b, a), as_many(out, a), a.size());
}

void multiply(span<const complex> a, span<const float> b, span<complex> out)
{
    HWY_DYNAMIC_DISPATCH(by_reals)(a.data(), as_many(b, a), as_many(out, a), a.size());
}

void multiply(span<const complex> a, complex factor, span<complex> out)
{
    const auto loop = HWY_DYNAMIC_DISPATCH(by_factor);
    loop(a.data(), factor.real(), factor.imag(), as_many(out, a), a.size());
}

void conjugate(span<const complex> a, span<complex> out)
{
    HWY_DYNAMIC_DISPATCH(conjugates)(a.data(), as_many(out, a), a.size());
}

void add_image(span<const complex> a, complex factor, complex mirrored, span<complex> out)
{
    const std::array factors{ factor, mirrored };
    HWY_DYNAMIC_DISPATCH(with_image)(a.data(), factors.data(), as_many(out, a), a.size());
}

void copy_within(float limit, span<const complex> a, span<complex> out)
{
    const auto loop = HWY_DYNAMIC_DISPATCH(within);
    loop(limit,
         reinterpret_cast<const float*>(a.data()),
         reinterpret_cast<float*>(as_many(out, a)),
         2 * a.size());
}

void combine_two(
    span<const complex> a, complex x, span<const complex> b, complex y, span<complex> out)
{
    const std::array factors{ x, y };
    const auto loop = HWY_DYNAMIC_DISPATCH(two_multiples);
    loop(a.data(), as_many(b, a), factors.data(), as_many(out, a), a.size());
}

void multiply_conjugate(span<const complex> a,
                        span<const complex> b,
                        float factor,
                        span<complex> out)
{
    const auto loop = HWY_DYNAMIC_DISPATCH(by_conjugates);
    loop(a.data(), as_many(b, a), factor, as_many(out, a), a.size());
}

void subtract_offset(complex offset, span<complex> out)
{
    const auto loop = HWY_DYNAMIC_DISPATCH(less_offset);
    loop(offset.real(), offset.imag(), out.data(), out.size());
}

void add_multiple(span<const complex> a, complex factor, span<complex> out)
{
    const auto loop = HWY_DYNAMIC_DISPATCH(plus_multiple);
    loop(a.data(), factor.real(), factor.imag(), as_many(out, a), a.size());
}

void subtract_products(span<const complex> from,
                       span<const complex> a,
                       span<const complex> b,
                       span<complex> out)
{
    const auto loop = HWY_DYNAMIC_DISPATCH(less_products);
    loop(
        from.data(), as_many(a, from), as_many(b, from), as_many(out, from), from.size());
}

} // namespace gr::ldpcl
#endif
