// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/real_matrix.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/real_matrix.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include <algorithm>
#include <array>

HWY_BEFORE_NAMESPACE();
namespace gr::ldpcl::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void apply_panels(const float* panels, span<const complex> in, span<complex> out)
{
    const hn::CappedTag<float, 8> d;
    constexpr size_t lanes = hn::MaxLanes(d), panel = real_matrix::panel;
    for (size_t row = 0; row < out.size(); row += 4 * lanes) {
        const float* entry = panels + row / panel * panel * in.size() + row % panel;
        std::array<hn::Vec<decltype(d)>, 4> reals{}, imags{};
        reals.fill(hn::Zero(d));
        imags.fill(hn::Zero(d));
        for (const complex* value = in.data(); value != in.data() + in.size(); value++) {
            const auto real = hn::Set(d, value->real()), imag = hn::Set(d, value->imag());
            for (size_t i = 0; i < 4; i++) {
                const auto weights = hn::LoadU(d, entry + i * lanes);
                reals[i] = hn::MulAdd(weights, real, reals[i]);
                imags[i] = hn::MulAdd(weights, imag, imags[i]);
            }
            entry += panel;
        }
        std::array<complex, 4 * lanes> sums;
        for (size_t i = 0; i < 4; i++)
            hn::StoreInterleaved2(
                reals[i], imags[i], d, reinterpret_cast<float*>(&sums[i * lanes]));
        std::copy_n(
            sums.begin(), std::min(sums.size(), out.size() - row), out.data() + row);
    }
}

} // namespace gr::ldpcl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ldpcl {

HWY_EXPORT(apply_panels);

void real_matrix::apply(span<const complex> in, span<complex> out) const
{
    const auto loop = HWY_DYNAMIC_DISPATCH(apply_panels);
    loop(d_panels.data(), in.first(d_columns), out.first(d_rows));
}

} // namespace gr::ldpcl
#endif
