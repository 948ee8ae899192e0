// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/complex.h"
#include "base/span.h"

#include <cstdint>

// Loops over complex samples, as many as the first argument has. An output may be one of
// the inputs, except in copy_within(). VOLK has some of them, but its are several times
// slower on a short row.

namespace gr::ldpcl {

complex sum_of(span<const complex> a);

//! The sum of a[i] * conj(b[i]).
complex inner(span<const complex> a, span<const complex> b);

//! The sum of |a[i] - b[i]|^2 * weights[i].
float weighted_distance(span<const complex> a,
                        span<const complex> b,
                        span<const float> weights);

//! out[i] = from[places[i]]. Each place must lie in it.
inline void
gather_elements(span<const complex> from, span<const uint32_t> places, span<complex> out)
{
    const complex* const all = from.data();
    complex* to = out.first(places.size()).data();
    for (const uint32_t *place = places.data(), *end = place + places.size();
         place != end;
         place++)
        copy_whole(all[*place], *to++);
}

inline float energy_in(span<const complex> samples)
{
    return inner(samples, samples).real();
}

void multiply(span<const complex> a, span<const complex> b, span<complex> out);
void multiply(span<const complex> a, span<const float> b, span<complex> out);
void multiply(span<const complex> a, complex factor, span<complex> out);

void conjugate(span<const complex> a, span<complex> out);

//! out[i] = a[i] * factor + conj(a[i]) * mirrored
void add_image(span<const complex> a,
               complex factor,
               complex mirrored,
               span<complex> out);

//! A part that is not smaller than \p limit, or no number, becomes zero.
void copy_within(float limit, span<const complex> a, span<complex> out);

//! out[i] = a[i] * x + b[i] * y
void combine_two(span<const complex> a,
                 complex x,
                 span<const complex> b,
                 complex y,
                 span<complex> out);

//! out[i] = a[i] * conj(b[i]) * factor
void multiply_conjugate(span<const complex> a,
                        span<const complex> b,
                        float factor,
                        span<complex> out);

//! out[i] -= offset
void subtract_offset(complex offset, span<complex> out);

//! out[i] += a[i] * factor
void add_multiple(span<const complex> a, complex factor, span<complex> out);

//! out[i] = from[i] - a[i] * b[i]
void subtract_products(span<const complex> from,
                       span<const complex> a,
                       span<const complex> b,
                       span<complex> out);

} // namespace gr::ldpcl
