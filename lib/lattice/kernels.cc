// SPDX-License-Identifier: GPL-3.0-or-later
//
// Plain loops that the compiler vectorises once for each Highway target. The build turns
// fused multiply-add off, so every target rounds alike.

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

void wrap(int32_t* u, const int32_t* period, size_t n)
{
    small(u, n) ? wrap_in<float>(u, period, n) : wrap_in<double>(u, period, n);
}

void nearest_multiple(const int32_t* HWY_RESTRICT u,
                      int32_t* HWY_RESTRICT low,
                      const int32_t* HWY_RESTRICT period,
                      int32_t step,
                      size_t n)
{
    for (size_t i = 0; i < n; i++) {
        const double known = low[i] & (period[i] - 1), p = period[i];
        low[i] = static_cast<int32_t>(
            known + p * centred_quotient(u[i] - step * known, p * step));
    }
}

void place(const uint8_t* HWY_RESTRICT digits,
           const int32_t* HWY_RESTRICT weight,
           int32_t* HWY_RESTRICT u,
           size_t n)
{
    for (size_t i = 0; i < n; i++)
        u[i] = digits[i] * weight[i];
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
    small(u, n) ? digits_in<float>(u, weight, size, out, n)
                : digits_in<double>(u, weight, size, out, n);
}

void masked_bytes(const int32_t* HWY_RESTRICT u,
                  const uint8_t* HWY_RESTRICT mask,
                  uint8_t* HWY_RESTRICT out,
                  size_t n)
{
    for (size_t i = 0; i < n; i++)
        out[i] = static_cast<uint8_t>(u[i]) & mask[i];
}

void overlaps(
    const uint64_t* rows, const uint64_t* bits, size_t words, int32_t* out, size_t count)
{
    for (size_t r = 0; r < count; r++) {
        size_t ones = 0;
        for (size_t w = 0; w < words; w++)
            ones += hwy::PopCount(rows[r * words + w] & bits[w]);
        out[r] = static_cast<int32_t>(ones);
    }
}

void flip_costs(const int32_t* HWY_RESTRICT u,
                int32_t q,
                int8_t* HWY_RESTRICT costs,
                size_t n)
{
    for (size_t i = 0; i < n; i++)
        costs[i] = static_cast<int8_t>(q - std::abs(2 * u[i] + 1));
}

void flip(const uint8_t* HWY_RESTRICT bits, int32_t q, int32_t* HWY_RESTRICT u, size_t n)
{
    for (size_t i = 0; i < n; i++)
        u[i] += bits[i] * (u[i] < 0 ? q : -q);
}

void filter_top_bits(uint8_t* HWY_RESTRICT digits,
                     const uint8_t* HWY_RESTRICT size,
                     const uint32_t* taps,
                     uint8_t* HWY_RESTRICT scratch,
                     size_t n)
{
    static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
    for (size_t i = 0; i < n; i++) {
        scratch[i] = digits[i] >= size[i] ? 1 : 0;
        digits[i] -= digits[i] >= size[i] ? size[i] : 0;
    }
    constexpr size_t piece = 256, memory = 8;
    std::array<uint16_t, memory + piece> in{}; // a pair of bytes for each step
    for (size_t first = 0; first < n / 2; first += piece) {
        const size_t count = std::min(piece, n / 2 - first);
        std::copy_n(&in[piece], memory, in.data());
        std::memcpy(&in[memory], scratch + 2 * first, 2 * count);
        std::array<uint16_t, piece> out{};
        for (size_t lag = 0; lag <= memory; lag++) {
            const auto tap = [&](size_t which) { return (taps[which] >> lag) & 1; };
            const uint16_t from_even = tap(0) | tap(2) << 8, from_odd = tap(1) | tap(3)
                                                                                     << 8;
            const uint16_t* const late = &in[memory - lag];
            for (size_t t = 0; t < piece; t++)
                out[t] ^= static_cast<uint16_t>((late[t] & 1) * from_even) ^
                          static_cast<uint16_t>((late[t] >> 8) * from_odd);
        }
        std::memcpy(scratch + 2 * first, out.data(), 2 * count);
    }
    for (size_t i = 0; i < n; i++)
        digits[i] += size[i] & static_cast<uint8_t>(-scratch[i]);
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
    // MMSE scaling by P / (P + N) shrinks the error's variance by the same factor.
    const float per_power = 1 / how.power, shared = variance[0];
    int erased = 0;
    for (size_t i = 0; i < n; i++) {
        const float noise = each ? variance[i] : shared;
        const float stretch = how.unit * (1 + noise * per_power);
        const float estimate = y[i] * (1 / stretch) - how.offset;
        const bool usable =
            (std::abs(estimate) < farthest) & (noise > 0); // NOLINT: branch-free
        z[i] = usable ? estimate : 0.0f;
        precision[i] = usable ? least(how.unit * stretch / noise, farthest) : 0.0f;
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

//! log(1 + exp(-x)) for x >= 0, to within 0.04.
HWY_INLINE float neighbour_term(float x)
{
    const float rest = most(1 - x * (1 / 3.3f), 0);
    return 0.67f * rest * rest;
}

template <bool upper, bool bounded>
HWY_INLINE void llr_with(const float* HWY_RESTRICT z,
                         const float* HWY_RESTRICT precision,
                         const int32_t* HWY_RESTRICT low,
                         int level,
                         const float* HWY_RESTRICT edge,
                         float most_precise,
                         float* HWY_RESTRICT out,
                         size_t n)
{
    const auto spacing = static_cast<float>(1 << level);
    for (size_t i = 0; i < n; i++) {
        float t = upper ? (z[i] - static_cast<float>(low[i])) * (1 / spacing) : z[i];
        const float w = least(upper ? precision[i] * (spacing * spacing) : precision[i],
                              most_precise);
        float beyond = 0; // past the outermost point, certainty keeps growing
        if (bounded) {
            const float inside = least(most(t, -edge[i]), edge[i] - 1);
            beyond = std::abs(t - inside);
            t = inside;
        }
        // The nearest even and odd points give lean * w. The second-nearest point of the
        // less likely kind takes a little back.
        const float lean = 0.5f - std::abs(t - 2 * nearest(t * 0.5f));
        const float size =
            (std::abs(lean) + beyond) * w - neighbour_term((1 - 2 * std::abs(lean)) * w);
        out[i] = std::copysign(most(size, 0), lean);
    }
}

void llr(const float* z,
         const float* precision,
         const int32_t* low,
         int level,
         const float* edge,
         float most_precise,
         float* out,
         size_t n)
{
    if (level > 0)
        llr_with<true, false>(z, precision, low, level, edge, most_precise, out, n);
    else if (edge != nullptr)
        llr_with<false, true>(z, precision, low, level, edge, most_precise, out, n);
    else
        llr_with<false, false>(z, precision, low, level, edge, most_precise, out, n);
}

void add_level(const uint8_t* HWY_RESTRICT bits,
               int level,
               int32_t* HWY_RESTRICT u,
               size_t n)
{
    if (level == 0)
        for (size_t i = 0; i < n; i++)
            u[i] = bits[i];
    else
        for (size_t i = 0; i < n; i++)
            u[i] += bits[i] << level;
}

void round_up(const float* HWY_RESTRICT z,
              int period,
              const float* HWY_RESTRICT edge,
              int32_t* HWY_RESTRICT u,
              size_t n)
{
    const auto p = static_cast<float>(period);
    const float margin = (p - 1) / 2; // from here, the nearest of any class is inside
    for (size_t i = 0; i < n; i++) {
        const float t = edge == nullptr
                            ? z[i]
                            : least(most(z[i], margin - edge[i]), edge[i] - 1 - margin);
        u[i] +=
            static_cast<int32_t>(p * nearest((t - static_cast<float>(u[i])) * (1 / p)));
    }
}

} // namespace

const lattice_kernels* kernel_table()
{
    static const lattice_kernels table{
        wrap, nearest_multiple, place,    digits,  masked_bytes, overlaps, flip_costs,
        flip, filter_top_bits,  modulate, project, descend,      pin,      coherence,
        llr,  add_level,        round_up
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
