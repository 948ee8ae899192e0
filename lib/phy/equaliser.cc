// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/equaliser.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "phy/equaliser.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::ldpcl::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

//! Calls body(tag, first element) for all of \p count, and sums what that returns.
template <typename Body>
HWY_INLINE float sum_over(size_t count, Body body)
{
    const hn::CappedTag<float, 16> wide;
    const hn::CappedTag<float, 1> one;
    auto sums = hn::Zero(wide);
    size_t i = 0;
    for (; i + hn::Lanes(wide) <= count; i += hn::Lanes(wide))
        sums = hn::Add(sums, body(wide, i));
    float sum = hn::GetLane(hn::SumOfLanes(wide, sums));
    for (; i < count; i++)
        sum += hn::GetLane(body(one, i));
    return sum;
}

//! Gives the parts of the MMSE estimates. Returns the shares that they miss.
template <typename Tag>
HWY_INLINE hn::Vec<Tag> filter(Tag d,
                               const float* values,
                               const float* gains,
                               const float* noise,
                               hn::Vec<Tag>& real,
                               hn::Vec<Tag>& imag)
{
    hn::Vec<Tag> x, y, a, b;
    hn::LoadInterleaved2(d, values, x, y);
    hn::LoadInterleaved2(d, gains, a, b);
    const auto variance = hn::LoadU(d, noise),
               share =
                   hn::Div(hn::Set(d, 1), hn::MulAdd(a, a, hn::MulAdd(b, b, variance)));
    real = hn::Mul(hn::MulAdd(x, a, hn::Mul(y, b)), share);
    imag = hn::Mul(hn::NegMulAdd(x, b, hn::Mul(y, a)), share);
    return hn::Mul(variance, share);
}

//! Writes the estimates over \p values. Returns the sum of the shares that they miss.
float filter_elements(float* values, const float* gains, const float* noise, size_t count)
{
    return sum_over(count, [=](auto d, size_t i) HWY_ATTR {
        hn::Vec<decltype(d)> real, imag;
        const auto missed =
            filter(d, values + 2 * i, gains + 2 * i, noise + i, real, imag);
        hn::StoreInterleaved2(real, imag, d, values + 2 * i);
        return missed;
    });
}

float missed_in_row(const float* gains, float level, const float* excess, size_t count)
{
    return sum_over(count, [=](auto d, size_t i) HWY_ATTR {
        hn::Vec<decltype(d)> a, b;
        hn::LoadInterleaved2(d, gains + 2 * i, a, b);
        const auto variance = hn::Add(hn::Set(d, level), hn::LoadU(d, excess + i));
        return hn::Div(variance, hn::MulAdd(a, a, hn::MulAdd(b, b, variance)));
    });
}

//! Those of some resource elements that are not of the \p wanted blocks.
template <typename Tag>
HWY_INLINE hn::Mask<Tag> left_out(Tag d, const uint8_t* bits, uint8_t wanted)
{
    const hn::RebindToUnsigned<Tag> words;
    const auto own = hn::PromoteTo(words, hn::LoadU(hn::Rebind<uint8_t, Tag>(), bits));
    return hn::RebindMask(d,
                          hn::Eq(hn::And(own, hn::Set(words, wanted)), hn::Zero(words)));
}

void fill_estimates(const equaliser::view& slot,
                    uint8_t wanted,
                    const float* known,
                    float* out,
                    size_t count)
{
    const auto *const heard = reinterpret_cast<const float*>(slot.heard),
                      *const gains = reinterpret_cast<const float*>(slot.response);
    const float* const noise = slot.noise;
    const uint8_t* const bits = slot.place.block_bits.data();
    sum_over(count, [=](auto d, size_t i) HWY_ATTR {
        hn::Vec<decltype(d)> x, y, real, imag;
        filter(d, heard + 2 * i, gains + 2 * i, noise + i, x, y);
        hn::LoadInterleaved2(d, known + 2 * i, real, imag);
        const auto kept = left_out(d, bits + i, wanted);
        hn::StoreInterleaved2(
            hn::IfThenElse(kept, real, x), hn::IfThenElse(kept, imag, y), d, out + 2 * i);
        return hn::Zero(d);
    });
}

void add_powers(
    const float* gains, const uint8_t* bits, uint8_t wanted, float* noise, size_t count)
{
    sum_over(count, [=](auto d, size_t i) HWY_ATTR {
        hn::Vec<decltype(d)> a, b;
        hn::LoadInterleaved2(d, gains + 2 * i, a, b);
        const auto power = hn::IfThenZeroElse(left_out(d, bits + i, wanted),
                                              hn::MulAdd(a, a, hn::Mul(b, b)));
        hn::StoreU(hn::Add(hn::LoadU(d, noise + i), power), d, noise + i);
        return hn::Zero(d);
    });
}

} // namespace gr::ldpcl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ldpcl {
namespace {

HWY_EXPORT(filter_elements);
HWY_EXPORT(missed_in_row);
HWY_EXPORT(add_powers);
HWY_EXPORT(fill_estimates);

const float* parts_of(const complex* values)
{
    return reinterpret_cast<const float*>(values);
}

//! \p missed: the share of the signal that the filter does not pass.
float unbiased(float missed) { return missed / std::max(1 - missed, 1e-6f); }

} // namespace

equaliser::equaliser(const slot_layout& layout)
    : d_spreader(layout), d_gains(layout.block_elements()), d_noise(d_gains.size())
{
}

float equaliser::variance(span<const complex> response,
                          float level,
                          span<const float> excess)
{
    const auto loop = HWY_DYNAMIC_DISPATCH(missed_in_row);
    const float missed = loop(parts_of(response.data()),
                              level,
                              excess.first(response.size()).data(),
                              response.size());
    return unbiased(missed / static_cast<float>(response.size()));
}

float equaliser::variance(const view& slot, size_t block) const
{
    float missed = 0;
    for (const uint32_t element : d_spreader.elements(slot.place, block))
        missed += slot.noise[element] * slot.inverse_power(element);
    return unbiased(missed / static_cast<float>(d_gains.size()));
}

float equaliser::estimate(const view& slot, size_t block, span<float> word)
{
    const size_t count = d_gains.size();
    const uint32_t* const elements = d_spreader.elements(slot.place, block).data();
    const complex *const heard = slot.heard, *const response = slot.response;
    const float* const variances = slot.noise;
    complex *const values = d_spreader.spectrum().data(), *const gains = d_gains.data();
    float* const noise = d_noise.data();
    for (size_t i = 0; i < count; i++) {
        copy_whole(heard[elements[i]], values[i]);
        copy_whole(response[elements[i]], gains[i]);
        noise[i] = variances[elements[i]];
    }
    const auto loop = HWY_DYNAMIC_DISPATCH(filter_elements);
    const float error =
        unbiased(loop(reinterpret_cast<float*>(values), parts_of(gains), noise, count) /
                 static_cast<float>(count));
    d_spreader.gather(slot.place, 1 + error, word);
    return error;
}

void estimate_elements(const equaliser::view& slot,
                       uint8_t blocks,
                       const grid& known,
                       grid& all)
{
    const auto loop = HWY_DYNAMIC_DISPATCH(fill_estimates);
    loop(slot,
         blocks,
         parts_of(span(known).first(all.size()).data()),
         reinterpret_cast<float*>(all.data()),
         all.size());
}

void fill_noise_rows(float level, span<const float> excess, grid_powers& noise)
{
    for (size_t row = 0; row < noise.size(); row += excess.size())
        std::transform(excess.data(),
                       excess.data() + excess.size(),
                       &noise[row],
                       [level](float more) { return level + more; });
}

void add_interference(const pilot_set& place,
                      uint8_t blocks,
                      span<const complex> response,
                      grid_powers& noise)
{
    if (blocks == 0)
        return;
    const auto loop = HWY_DYNAMIC_DISPATCH(add_powers);
    loop(parts_of(response.first(noise.size()).data()),
         span(place.block_bits).first(noise.size()).data(),
         blocks,
         noise.data(),
         noise.size());
}

} // namespace gr::ldpcl
#endif
