// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/complex.h"
#include "base/span.h"

#include <array>

namespace gr::ldpcl {

//! Multiplies samples by a tone. Its phase stays exact however many there are.
class rotator
{
public:
    static constexpr size_t row = 32;

    //! In cycles a sample.
    explicit rotator(double frequency);

    //! out[i] = factor in[i] exp(j 2 pi frequency (first + i)); the two may be the same.
    void apply(span<const complex> in,
               double first,
               span<complex> out,
               complex factor = 1) const;

    //! out[i] += factor exp(j 2 pi frequency (first + i))
    void add(double first, span<complex> out, complex factor) const;

private:
    std::complex<double> start(double first, complex factor) const;

    double d_frequency;
    std::array<complex, row> d_within;
    std::complex<double> d_across;
};

} // namespace gr::ldpcl
