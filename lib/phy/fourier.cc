// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/fourier.h"

#include <gnuradio/fft/fft.h>

#include <fftw3.h>

#include <map>
#include <mutex>

namespace gr::ldpcl {
namespace {

fftwf_complex* for_fftw(complex* values)
{
    return reinterpret_cast<fftwf_complex*>(values);
}

// GNU Radio's own transform comes first, for the wisdom that it keeps on disk.
template <typename Transform>
fftwf_plan make_plan(int size, int sign)
{
    const Transform wise(size);
    aligned_vector<complex> in(size), out(size);
    const std::lock_guard lock(fft::planner::mutex());
    return fftwf_plan_dft_1d(
        size, for_fftw(in.data()), for_fftw(out.data()), sign, FFTW_MEASURE);
}

fftwf_plan plan_for(int size, fourier::direction way)
{
    static std::mutex mutex;
    // Never destroyed, as a flowgraph may outlive it.
    static auto& plans = *new std::map<std::pair<int, fourier::direction>, fftwf_plan>;
    const std::lock_guard lock(mutex);
    fftwf_plan& plan = plans[{ size, way }];
    if (plan == nullptr)
        plan = way == fourier::forward
                   ? make_plan<fft::fft_complex_fwd>(size, FFTW_FORWARD)
                   : make_plan<fft::fft_complex_rev>(size, FFTW_BACKWARD);
    return plan;
}

} // namespace

fourier::fourier(size_t size, direction way)
    : d_input(size), d_output(size), d_plan(plan_for(static_cast<int>(size), way))
{
}

void fourier::execute()
{
    fftwf_execute_dft(d_plan, for_fftw(input()), for_fftw(output()));
}

} // namespace gr::ldpcl
