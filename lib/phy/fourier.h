// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/complex.h"

#include <cstddef>
#include <functional>

namespace gr::ldpcl {

//! GNU Radio's unscaled FFT, without its header, which is slow to compile.
class fourier
{
public:
    enum direction { forward, reverse };

    fourier(size_t size, direction way);
    fourier(const fourier&) = delete;
    fourier& operator=(const fourier&) = delete;

    complex* input() { return d_input; }
    complex* output() { return d_output; }
    void execute() { d_execute(); }

private:
    template <typename Transform>
    void plan(size_t size);

    complex *d_input = nullptr, *d_output = nullptr;
    std::function<void()> d_execute; // owns both buffers
};

} // namespace gr::ldpcl
