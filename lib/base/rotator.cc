// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/rotator.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/rotator.cc"
#include <hwy/foreach_target.h>

#include "base/packs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ldpcl::HWY_NAMESPACE {

//! Multiplies \p in by the tone, or with none adds the tone to \p out.
void mix(const complex* within,
         std::complex<double> phase,
         std::complex<double> across,
         const complex* in,
         span<complex> out)
{
    constexpr size_t row = rotator::row;
    for (size_t at = 0; at < out.size(); at += row, phase = times(phase, across)) {
        const complex factor(phase);
        complex* const to = out.data() + at;
        each_pack(std::min(row, out.size() - at), [=](auto p, size_t i) HWY_ATTR {
            const auto tone = p.times(p.load(within + i), p.all(factor));
            p.store(in != nullptr ? p.times(p.load(in + at + i), tone)
                                  : p.load(to + i) + tone,
                    to + i);
        });
    }
}

} // namespace gr::ldpcl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ldpcl {

HWY_EXPORT(mix);

// By doubling, since one long chain of products would take longer than a short row does.
rotator::rotator(double frequency)
    : d_frequency(frequency), d_across(std::polar(1.0, 2 * M_PI * frequency))
{
    d_within[0] = 1;
    for (size_t done = 1; done < row; done *= 2, d_across = times(d_across, d_across))
        for (size_t i = 0; i < done; i++)
            d_within[done + i] = times(d_within[i], complex(d_across));
}

std::complex<double> rotator::start(double first, complex factor) const
{
    return times(factor, phasor(d_frequency * first));
}

void rotator::apply(span<const complex> in,
                    double first,
                    span<complex> out,
                    complex factor) const
{
    const auto loop = HWY_DYNAMIC_DISPATCH(mix);
    loop(
        d_within.data(), start(first, factor), d_across, in.data(), out.first(in.size()));
}

void rotator::add(double first, span<complex> out, complex factor) const
{
    const auto loop = HWY_DYNAMIC_DISPATCH(mix);
    loop(d_within.data(), start(first, factor), d_across, nullptr, out);
}

} // namespace gr::ldpcl
#endif
