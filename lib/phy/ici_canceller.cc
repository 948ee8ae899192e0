// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/ici_canceller.h"

#include "base/vectors.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "phy/ici_canceller.cc"
#include <hwy/foreach_target.h>

#include "base/packs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ldpcl::HWY_NAMESPACE {

//! Calls use(leak), whose argument gives one part of a swing's leakage for any pack.
template <typename Use>
HWY_INLINE void
with_leak(const complex* signal, const complex* turned, size_t part, Use use)
{
    const complex* const middle = part % 2 == 1 ? turned : signal;
    const complex *const below = middle - part / 2, *const above = middle + part / 2;
    if (part % 2 == 1)
        use([=](auto p, size_t i)
                HWY_ATTR { return p.load(below + i) + p.load(above + i); });
    else
        use([=](auto p, size_t i)
                HWY_ATTR { return p.load(below + i) - p.load(above + i); });
}

void cancel_swings(const complex* signal,
                   const complex* turned,
                   const complex* precisions,
                   span<complex> residual,
                   const fading_sum* learnt,
                   span<fading_sum> fresh)
{
    constexpr double kept = 0.998; // from fit to fit: a memory of some 30 slots
    // Over the noise; less gives a phase to 4 degrees.
    constexpr double least_energy = 100;
    complex* const left = residual.data();
    bool leaks = true;
    for (size_t part = 1; leaks && part < 2 * fresh.size(); part++)
        with_leak(signal, turned, part, [&](auto leak) HWY_ATTR {
            const auto [own, shared] = two_sums(
                residual.size(), [=](auto p, size_t i, auto& a, auto& b) HWY_ATTR {
                    const auto values = leak(p, i),
                               weighted = p.product(values, p.load(precisions + i));
                    a = p.add_product(weighted, values, a);
                    b = p.add_product(weighted, p.load(left + i), b);
                });
            const double energy = own.real() + own.imag();
            leaks = energy >= least_energy;
            if (!leaks)
                return;
            const double size = (shared.real() + shared.imag()) / energy,
                         error = 0.5 / energy;
            fresh[part / 2].fade(kept);
            add_to_variance(fresh[part / 2], size, error);
            const auto weight = static_cast<float>(
                -size * trust_in(learnt[part / 2].followed_by(fresh[part / 2]), error));
            each_pack(residual.size(), [=](auto p, size_t i) HWY_ATTR {
                p.store(p.add_product(
                            leak(p, i), p.all({ weight, weight }), p.load(left + i)),
                        left + i);
            });
        });
}

} // namespace gr::ldpcl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ldpcl {

HWY_EXPORT(cancel_swings);

//! In samples. The slower ones hold nine tenths of a PLL's noise.
constexpr int shortest_swing = 64;

ici_canceller::ici_canceller(int fft_size, int band)
    : d_swings(fft_size / shortest_swing + 1),
      d_count(hwy::RoundUpTo(band + 2 * d_swings, 8)), // whole packs
      d_first((fft_size - d_count) / 2),
      d_turned(fft_size),
      d_weights(d_count)
{
}

void ici_canceller::cancel(span<const complex> signal,
                           span<const float> precisions,
                           span<complex> residual,
                           const variances& learnt,
                           variances& fresh)
{
    multiply(signal.first(d_turned.size()), complex(0, 1), d_turned);
    const float* const given = precisions.subspan(d_first, d_count).data();
    std::transform(given, given + d_count, d_weights.begin(), [](float precision) {
        return complex(precision, precision);
    });
    const auto loop = HWY_DYNAMIC_DISPATCH(cancel_swings);
    loop(&signal[d_first],
         &d_turned[d_first],
         d_weights.data(),
         residual.subspan(d_first, d_count),
         learnt.data(),
         span(fresh).first(d_swings));
}

} // namespace gr::ldpcl
#endif
