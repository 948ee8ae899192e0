// SPDX-License-Identifier: GPL-3.0-or-later
//
// Mostly plain loops, which the compiler vectorises for each Highway target. The build
// turns fused multiply-add off, so every target rounds alike.

#include "lattice/kernels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lattice/kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::ldpcl::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

//! For loops that mix bytes and words, which the compiler vectorises poorly.
template <typename Step>
HWY_INLINE void in_vectors(size_t n, Step step)
{
    const hn::CappedTag<int32_t, 16> all;
    const hn::CappedTag<int32_t, 4> few;
    size_t i = 0;
    for (; i + hn::Lanes(all) <= n; i += hn::Lanes(all))
        step(all, i);
    for (; i + hn::Lanes(few) <= n; i += hn::Lanes(few))
        step(few, i);
    for (; i < n; i++)
        step(hn::CappedTag<int32_t, 1>(), i);
}

template <typename Tag>
HWY_INLINE hn::Vec<Tag> widened(Tag d, const uint8_t* bytes)
{
    return hn::PromoteTo(d, hn::LoadU(hn::Rebind<uint8_t, Tag>(), bytes));
}

//! \p values must lie in [0, 255].
template <typename Tag>
HWY_INLINE void store_bytes(hn::Vec<Tag> values, Tag /*d*/, uint8_t* bytes)
{
    hn::StoreU(hn::U8FromU32(hn::BitCast(hn::RebindToUnsigned<Tag>(), values)),
               hn::Rebind<uint8_t, Tag>(),
               bytes);
}

HWY_INLINE bool powers_of_two(const int32_t* values, size_t n)
{
    int32_t others = 0;
    for (size_t i = 0; i < n; i++)
        others |= values[i] & (values[i] - 1);
    return others == 0;
}

//! No signal comes near this many lattice units, and floats still hold quarters here.
constexpr float farthest = 1 << 20;

// Adding 1.5 * 2^23 (2^52) pushes the fraction out of a float (double).
HWY_INLINE float nearest(float x) { return (x + 12582912.0f) - 12582912.0f; }
HWY_INLINE double nearest(double x)
{
    return (x + 6755399441055744.0) - 6755399441055744.0;
}
HWY_INLINE float least(float a, float b) { return a < b ? a : b; }
HWY_INLINE float most(float a, float b) { return a > b ? a : b; }

//! The quotient that leaves an integer x in [-period / 2, period / 2), without ties.
template <typename Real>
HWY_INLINE Real centred_quotient(Real x, Real period)
{
    return nearest((x + Real{ 0.25 }) / period);
}

//! Whether floats can do these integers' arithmetic exactly; doubles always can.
HWY_INLINE bool small(const int32_t* u, size_t n)
{
    uint32_t all = 0;
    for (size_t i = 0; i < n; i++)
        all |= static_cast<uint32_t>(u[i]) + (1U << 18);
    return all < (1U << 19);
}

template <typename Real>
HWY_INLINE void
wrap_in(int32_t* HWY_RESTRICT u, const int32_t* HWY_RESTRICT period, size_t n)
{
    for (size_t i = 0; i < n; i++) {
        const auto x = static_cast<Real>(u[i]), p = static_cast<Real>(period[i]);
        u[i] = static_cast<int32_t>(x - p * centred_quotient(x, p));
    }
}

void wrap(int32_t* HWY_RESTRICT u, const int32_t* HWY_RESTRICT period, size_t n)
{
    if (!powers_of_two(period, n))
        return small(u, n) ? wrap_in<float>(u, period, n) : wrap_in<double>(u, period, n);
    for (size_t i = 0; i < n; i++) {
        const int32_t half = period[i] >> 1;
        u[i] = ((u[i] ^ half) & (period[i] - 1)) - half;
    }
}

void nearest_multiple(const int32_t* HWY_RESTRICT u,
                      int32_t* HWY_RESTRICT low,
                      const int32_t* HWY_RESTRICT period,
                      int32_t step,
                      size_t n)
{
    if (powers_of_two(&step, 1)) {
        const auto shift = static_cast<int>(hwy::FloorLog2(static_cast<uint32_t>(step)));
        for (size_t i = 0; i < n; i++) { // unsigned, so that wild input wraps
            const uint32_t known = low[i] & (period[i] - 1), whole = period[i] << shift;
            const uint32_t rounded = (u[i] - (known << shift) + whole / 2) & -whole;
            low[i] =
                static_cast<int32_t>(known) + (static_cast<int32_t>(rounded) >> shift);
        }
        return;
    }
    const auto round_in = [&](auto real) HWY_ATTR {
        using Real = decltype(real);
        const auto times = static_cast<Real>(step);
        for (size_t i = 0; i < n; i++) {
            const auto known = static_cast<Real>(low[i] & (period[i] - 1)),
                       p = static_cast<Real>(period[i]);
            low[i] = static_cast<int32_t>(
                known +
                p * centred_quotient(static_cast<Real>(u[i]) - times * known, p * times));
        }
    };
    return small(u, n) ? round_in(float()) : round_in(double());
}

void place(const uint8_t* HWY_RESTRICT digits,
           const int32_t* HWY_RESTRICT weight,
           int32_t* HWY_RESTRICT u,
           size_t n)
{
    in_vectors(n, [&](auto d, size_t i) HWY_ATTR {
        hn::StoreU(hn::Mul(widened(d, digits + i), hn::LoadU(d, weight + i)), d, u + i);
    });
}

template <typename Real>
HWY_INLINE void digits_in(const int32_t* HWY_RESTRICT u,
                          const int32_t* HWY_RESTRICT weight,
                          const int32_t* HWY_RESTRICT size,
                          uint8_t* HWY_RESTRICT out,
                          size_t n)
{
    constexpr Real half = 0.5;
    for (size_t i = 0; i < n; i++) {
        const Real x = static_cast<Real>(u[i]) + half, w = static_cast<Real>(weight[i]);
        const Real period = w * static_cast<Real>(size[i]);
        out[i] = static_cast<uint8_t>(
            static_cast<int32_t>((x - period * nearest(x / period - half)) / w));
    }
}

void digits(
    const int32_t* u, const int32_t* weight, const int32_t* size, uint8_t* out, size_t n)
{
    if (!powers_of_two(size, n))
        return small(u, n) ? digits_in<float>(u, weight, size, out, n)
                           : digits_in<double>(u, weight, size, out, n);
    in_vectors(n, [&](auto d, size_t i) HWY_ATTR {
        const auto depth = hn::ShiftRight<1>(hn::LoadU(d, weight + i)); // of 1, 2 or 4
        store_bytes(hn::And(hn::Shr(hn::LoadU(d, u + i), depth),
                            hn::Sub(hn::LoadU(d, size + i), hn::Set(d, 1))),
                    d,
                    out + i);
    });
}

void masked_bytes(const int32_t* HWY_RESTRICT u,
                  const uint8_t* HWY_RESTRICT mask,
                  uint8_t* HWY_RESTRICT out,
                  size_t n)
{
    in_vectors(n, [&](auto d, size_t i) HWY_ATTR {
        store_bytes(hn::And(hn::LoadU(d, u + i), widened(d, mask + i)), d, out + i);
    });
}

void set_bits(const uint8_t* HWY_RESTRICT bits, int32_t* HWY_RESTRICT u, size_t n)
{
    in_vectors(n, [&](auto d, size_t i) HWY_ATTR {
        hn::StoreU(
            hn::Or(hn::And(hn::LoadU(d, u + i), hn::Set(d, -2)), widened(d, bits + i)),
            d,
            u + i);
    });
}

void flip_costs(const int32_t* HWY_RESTRICT u,
                int32_t q,
                int8_t* HWY_RESTRICT costs,
                size_t n)
{
    in_vectors(n, [&](auto d, size_t i) HWY_ATTR {
        const auto size =
            hn::Abs(hn::Or(hn::ShiftLeft<1>(hn::LoadU(d, u + i)), hn::Set(d, 1)));
        store_bytes(hn::And(hn::Sub(hn::Set(d, q), size), hn::Set(d, 0xff)),
                    d,
                    reinterpret_cast<uint8_t*>(costs) + i);
    });
}

void flip(const uint8_t* HWY_RESTRICT bits, int32_t q, int32_t* HWY_RESTRICT u, size_t n)
{
    in_vectors(n, [&](auto d, size_t i) HWY_ATTR {
        const auto x = hn::LoadU(d, u + i), move = hn::IfThenElse(hn::Lt(x, hn::Zero(d)),
                                                                  hn::Set(d, q),
                                                                  hn::Set(d, -q));
        hn::StoreU(hn::Add(x, hn::And(move, hn::Neg(widened(d, bits + i)))), d, u + i);
    });
}

void add_multiple(
    const int32_t* a, int32_t factor, const int32_t* b, int32_t* out, size_t n)
{
    for (size_t i = 0; i < n; i++) // unsigned, so that wild input wraps without harm
        out[i] = static_cast<int32_t>(a[i] + static_cast<uint32_t>(factor) * b[i]);
}

void modulate(
    const int32_t* u, float scale, float offset, const float* onto, float* x, size_t n)
{
    if (onto == nullptr)
        for (size_t i = 0; i < n; i++)
            x[i] = scale * (static_cast<float>(u[i]) + offset);
    else
        for (size_t i = 0; i < n; i++)
            x[i] = onto[i] + scale * (static_cast<float>(u[i]) + offset);
}

template <bool each>
HWY_INLINE int project_with(const float* HWY_RESTRICT y,
                            const float* HWY_RESTRICT variance,
                            projection how,
                            float* HWY_RESTRICT z,
                            float* HWY_RESTRICT precision,
                            size_t n)
{
    const float shared = variance[0];
    int erased = 0;
    for (size_t i = 0; i < n; i++) {
        const float noise = each ? variance[i] : shared;
        const float value = y[i] * how.slope(noise) - how.offset;
        const bool usable =
            (std::abs(value) < farthest) & (noise > 0); // NOLINT: branch-free
        z[i] = usable ? value : 0.0f;
        precision[i] = usable ? how.precision(noise) : 0.0f;
        erased += usable ? 0 : 1;
    }
    return erased;
}

int project(const float* y,
            const float* variance,
            bool each,
            projection how,
            float* z,
            float* precision,
            size_t n)
{
    return each ? project_with<true>(y, variance, how, z, precision, n)
                : project_with<false>(y, variance, how, z, precision, n);
}

void descend(float* HWY_RESTRICT z,
             float* HWY_RESTRICT precision,
             const int32_t* HWY_RESTRICT base,
             float step,
             size_t n)
{
    for (size_t i = 0; i < n; i++) {
        const float from = least(most(static_cast<float>(base[i]), -farthest), farthest);
        z[i] = (z[i] - from) * (1 / step);
        precision[i] *= step * step;
    }
}

void pin(float* HWY_RESTRICT z,
         float* HWY_RESTRICT precision,
         const float* HWY_RESTRICT period,
         size_t n)
{
    for (size_t i = 0; i < n; i++) {
        const float snapped = period[i] * nearest(z[i] / most(period[i], 1)),
                    given = precision[i];
        z[i] = period[i] > 0 ? snapped : z[i];
        precision[i] = period[i] > 0 ? farthest : given;
    }
}

float coherence(const float* z, size_t n)
{
    int64_t sum = 0; // in integers, so that the order of adding cannot matter
    for (size_t i = 0; i < n; i++) {
        const float t = (z[i] - nearest(z[i])) * 3.14159265f, s = t * t;
        const float sine =
            t *
            (1 + s * (-1 / 6.0f + s * (1 / 120.0f + s * (-1 / 5040.0f + s / 362880))));
        sum += static_cast<int32_t>(65536 * (1 - 2 * sine * sine));
    }
    return static_cast<float>(sum) / 65536 / static_cast<float>(n);
}

template <typename Tag>
HWY_INLINE hn::Vec<Tag> coordinates(Tag d, const estimate& z, size_t i)
{
    return hn::Sub(hn::Mul(hn::LoadU(d, z.values + i), hn::Set(d, z.slope)),
                   hn::Set(d, z.offset));
}

template <typename Tag>
HWY_INLINE hn::Vec<Tag> nearest_multiple_of(Tag d, float power_of_two, hn::Vec<Tag> x)
{
    const auto large = hn::Set(d, 12582912.0f * power_of_two);
    return hn::Sub(hn::Add(x, large), large);
}

template <bool upper, bool bounded, bool alike>
HWY_INLINE bool llr_with(const estimate z,
                         const int32_t* HWY_RESTRICT low,
                         const float* HWY_RESTRICT edge,
                         float most_precise,
                         float* HWY_RESTRICT out,
                         size_t n)
{
    constexpr float spacing = upper ? 2 : 1;
    const hn::CappedTag<int32_t, 16> widest;
    auto greatest = hn::Zero(widest); // of the values' bit patterns, so that NaN is large
    int32_t greatest_of_rest = 0;
    in_vectors(n, [&](auto whole, size_t i) HWY_ATTR {
        const hn::Rebind<float, decltype(whole)> d;
        const auto all = [d](float value) HWY_ATTR { return hn::Set(d, value); };
        auto t = coordinates(d, z, i);
        const auto pattern = hn::BitCast(whole, hn::Abs(t));
        if constexpr (std::is_same_v<decltype(whole), std::decay_t<decltype(widest)>>)
            greatest = hn::Max(greatest, pattern);
        else
            greatest_of_rest =
                std::max(greatest_of_rest, hn::GetLane(hn::MaxOfLanes(whole, pattern)));
        if (upper)
            t = hn::Mul(hn::Sub(t, hn::ConvertTo(d, hn::LoadU(whole, low + i))),
                        all(1 / spacing));
        const auto w =
            hn::Min(hn::Mul(alike ? all(z.precision) : hn::LoadU(d, z.precisions + i),
                            all(spacing * spacing)),
                    all(most_precise));
        const auto outside = t;
        if (bounded) {
            auto least = hn::Neg(hn::LoadU(d, edge + i)),
                 most = hn::Sub(hn::Neg(least), all(1));
            if (upper) { // the steps of 2 from low that stay between them
                const auto below = hn::LoadU(whole, low + i);
                const auto steps = [&](auto to, int32_t up) HWY_ATTR {
                    return hn::ConvertTo(d,
                                         hn::ShiftRight<1>(hn::Add(
                                             hn::Sub(hn::ConvertTo(whole, to), below),
                                             hn::Set(whole, up))));
                };
                least = steps(least, 1);
                most = steps(most, 0);
            }
            t = hn::Clamp(t, least, most);
        }
        // The nearest even and odd points give lean * w, and past the outermost point
        // certainty keeps growing. The second-nearest point of the less likely kind takes
        // back log(1 + exp(-x)) with x = (1 - 2 |lean|) w; that is rest^2 to within 0.04.
        const auto lean =
            hn::Sub(all(0.5f), hn::Abs(hn::Sub(t, nearest_multiple_of(d, 2, t))));
        const auto fall = hn::Mul(w, all(0.248f));
        const auto rest = hn::Max(hn::Add(hn::Sub(all(0.8185f), fall),
                                          hn::Mul(hn::Abs(lean), hn::Add(fall, fall))),
                                  all(0));
        const auto distance =
            bounded ? hn::Add(hn::Abs(lean), hn::AbsDiff(outside, t)) : hn::Abs(lean);
        const auto size =
            hn::Max(hn::Sub(hn::Mul(distance, w), hn::Mul(rest, rest)), all(0));
        hn::StoreU(hn::CopySignToAbs(size, lean), d, out + i);
    });
    int32_t limit = 0;
    std::memcpy(&limit, &farthest, sizeof(limit));
    return std::max(greatest_of_rest, hn::GetLane(hn::MaxOfLanes(widest, greatest))) <
           limit;
}

bool llr(const estimate& z,
         const int32_t* low,
         int level,
         const float* edge,
         float most_precise,
         float* out,
         size_t n)
{
    const auto run = [&](auto alike) HWY_ATTR {
        if (level > 0 && edge != nullptr)
            return llr_with<true, true, alike>(z, low, edge, most_precise, out, n);
        if (level > 0)
            return llr_with<true, false, alike>(z, low, edge, most_precise, out, n);
        if (edge != nullptr)
            return llr_with<false, true, alike>(z, low, edge, most_precise, out, n);
        return llr_with<false, false, alike>(z, low, edge, most_precise, out, n);
    };
    return z.precisions == nullptr ? run(std::true_type()) : run(std::false_type());
}

void widen(const uint8_t* HWY_RESTRICT bits, int32_t* HWY_RESTRICT u, size_t n)
{
    in_vectors(n, [&](auto d, size_t i) HWY_ATTR {
        hn::StoreU(widened(d, bits + i), d, u + i);
    });
}

void round_up(const estimate& given,
              const uint8_t* HWY_RESTRICT bits,
              int level,
              const float* HWY_RESTRICT edge,
              int32_t* HWY_RESTRICT u,
              size_t n)
{
    const estimate z = given;
    const auto period = static_cast<float>((bits != nullptr ? 2 : 1) << level);
    const float margin =
        (period - 1) / 2; // from here, the nearest of any class is inside
    in_vectors(n, [&](auto whole, size_t i) HWY_ATTR {
        const hn::Rebind<float, decltype(whole)> d;
        auto known = bits != nullptr ? hn::ShiftLeftSame(widened(whole, bits + i), level)
                                     : hn::Zero(whole);
        if (level > 0)
            known = hn::Add(known, hn::LoadU(whole, u + i));
        auto t = coordinates(d, z, i);
        if (edge != nullptr) {
            const auto reach = hn::Sub(hn::LoadU(d, edge + i), hn::Set(d, margin));
            t = hn::Clamp(t, hn::Neg(reach), hn::Sub(reach, hn::Set(d, 1)));
        }
        const auto low = hn::ConvertTo(d, known);
        // The sum is a small integer, which adding 1.5 * 2^23 leaves in the low bits.
        const auto large = hn::Set(d, 12582912.0f);
        const auto point =
            hn::Add(hn::Add(low, large), nearest_multiple_of(d, period, hn::Sub(t, low)));
        hn::StoreU(
            hn::Sub(hn::BitCast(whole, point), hn::BitCast(whole, large)), whole, u + i);
    });
}

} // namespace

const lattice_kernels* kernel_table()
{
    static const lattice_kernels table{
        wrap,     nearest_multiple, place, digits,       masked_bytes,
        set_bits, flip_costs,       flip,  add_multiple, modulate,
        project,  descend,          pin,   coherence,    llr,
        widen,    round_up
    };
    return &table;
}

} // namespace gr::ldpcl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ldpcl {

HWY_EXPORT(kernel_table);

const lattice_kernels& kernels() { return *HWY_DYNAMIC_DISPATCH(kernel_table)(); }

} // namespace gr::ldpcl
#endif
