// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/aligned_vector.h"
#include "base/complex.h"

struct fftwf_plan_s;

namespace gr::ldpcl {

//! An unscaled FFT. All of one size and direction share a plan, which is slow to make.
class fourier
{
public:
    enum direction { forward, reverse };

    fourier(size_t size, direction way);

    complex* input() { return d_input.data(); }
    complex* output() { return d_output.data(); }
    void execute();

private:
    aligned_vector<complex> d_input, d_output;
    fftwf_plan_s* d_plan;
};

} // namespace gr::ldpcl
