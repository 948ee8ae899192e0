// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/complex.h"
#include "base/span.h"

// Loops over complex samples, as many as the first argument has. An output may be one of
// the inputs. VOLK has some of them, but its are several times slower on a short row.

namespace gr::ldpcl {

complex sum_of(span<const complex> a);

//! The sum of a[i] * conj(b[i]).
complex inner(span<const complex> a, span<const complex> b);

inline float energy_in(span<const complex> samples)
{
    return inner(samples, samples).real();
}

void multiply(span<const complex> a, span<const complex> b, span<complex> out);
void multiply(span<const complex> a, span<const float> b, span<complex> out);
void multiply(span<const complex> a, complex factor, span<complex> out);

void conjugate(span<const complex> a, span<complex> out);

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
