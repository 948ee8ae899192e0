// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cmath>
#include <complex>
#include <cstring>

namespace gr::ldpcl {

using complex = std::complex<float>;

//! A product that vectorises: the standard one checks for NaN.
template <typename Real>
std::complex<Real> times(std::complex<Real> a, std::complex<Real> b)
{
    return { a.real() * b.real() - a.imag() * b.imag(),
             a.real() * b.imag() + a.imag() * b.real() };
}

//! The squared magnitude, likewise.
inline float power_of(complex a) { return a.real() * a.real() + a.imag() * a.imag(); }

//! In one move: an assignment takes the two parts one by one.
inline void copy_whole(const complex& from, complex& to)
{
    std::memcpy(&to, &from, sizeof(complex));
}

//! exp(j 2 pi cycles), exact however many cycles have passed.
inline complex phasor(double cycles)
{
    return complex(std::polar(1.0, 2 * M_PI * (cycles - std::floor(cycles))));
}

} // namespace gr::ldpcl
