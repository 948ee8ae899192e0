// SPDX-License-Identifier: GPL-3.0-or-later
#include "lattice/point_decoder.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace gr::ldpcl {
namespace {

// At a high SNR true LLRs would all saturate min-sum's 8 bits, and so lose their order.
constexpr float most_min_sum_precision = 40, most_precision = 2000;

constexpr float infinity = std::numeric_limits<float>::infinity();

template <typename T>
const T* or_null(const std::vector<T>& items)
{
    return items.empty() ? nullptr : items.data();
}

} // namespace

observation observation::after(size_t count) const
{
    return { samples + count,
             gain,
             variance,
             variances != nullptr ? variances + count : nullptr,
             resolution != nullptr ? resolution + count : nullptr };
}

point_decoder::point_decoder(const signal_model& model,
                             const decoder_options& options,
                             failures policy)
    : d_model(model),
      d_policy(policy),

      d_most_precise(options.algorithm == algorithm::min_sum ? most_min_sum_precision
                                                             : most_precision),
      d_maker(*model.lattice),
      d_z(model.n()),
      d_precision(model.n())
{
    for (int level = 0; level < model.lattice->levels(); level++)
        d_levels.push_back(binary_decoder::make(
            model.lattice->checks(level), options, policy == failures::abandoned));
    if (model.make_word_reader) {
        d_read_word = model.make_word_reader();
        d_named.resize(model.n());
    }
    if (model.direct) {
        d_direct = std::make_unique<point_decoder>(*model.direct, options, policy);
        d_retried.resize(model.n());
    }
}

void point_decoder::run(const observation& seen,
                        size_t blocks,
                        int32_t* points,
                        size_t stride,
                        decode_status* status)
{
    d_seen = seen;
    d_points = points;
    d_stride = stride;
    d_status = status;
    d_projected.reset();
    std::fill_n(status, blocks, decode_status{ true, 0 });
    const auto goes_on = [&] {
        return d_policy == failures::finished ||
               std::any_of(
                   status, status + blocks, [](auto one) { return one.converged; });
    };
    for (d_level = 0; d_level < static_cast<int>(d_levels.size()) && goes_on(); d_level++)
        d_levels[d_level]->decode(blocks, *this);
}

void point_decoder::decode(const observation& seen,
                           size_t blocks,
                           int32_t* points,
                           decode_status* status)
{
    d_recipient = nullptr;
    const size_t n = d_model.n();
    observation named = seen;
    if (d_read_word) {
        d_named.resize(std::max(d_named.size(), blocks * n));
        for (size_t at = 0; at < blocks * n; at += n)
            d_read_word(seen.resolution + at, &d_named[at]);
        named.resolution = d_named.data();
    }
    run(named, blocks, points, n, status);
    for (size_t block = 0; d_direct && block < blocks; block++)
        if (!status[block].converged)
            retry_directly(block);
    // The two words still add up to the point. Unsigned, so that wild input wraps.
    for (size_t i = 0; d_read_word && i < blocks * n; i++)
        points[i] = static_cast<int32_t>(static_cast<uint32_t>(points[i]) + d_named[i] -
                                         seen.resolution[i]);
}

// Lanes idle while a batch waits for its slowest block, so batches are long. Only with
// two levels must their points be kept.
void point_decoder::decode(const observation& seen, size_t blocks, const recipient& take)
{
    const size_t n = d_model.n(), stride = d_levels.size() > 1 ? n : 0;
    const size_t batch = std::min(blocks, stride > 0 ? 128 + (1 << 21) / n : 1 << 16);
    volk::vector<int32_t> points(n + batch * stride);
    std::vector<decode_status> status(batch);
    size_t first = 0;
    const recipient shifted = [&](size_t block, const int32_t* point, decode_status how) {
        take(first + block, point, how);
    };
    d_recipient = &shifted;
    for (; first < blocks; first += batch)
        run(seen.after(first * n),
            std::min(batch, blocks - first),
            points.data(),
            stride,
            status.data());
    d_recipient = nullptr;
}

// A block that has already failed may hold unusable numbers, so it takes the careful way.
estimate point_decoder::project(size_t block)
{
    const estimate projected{ d_z.data(), 1, 0, d_precision.data(), 0 };
    if (d_projected == block)
        return projected;
    d_projected.reset();
    const size_t n = d_model.n();
    observation seen = d_seen.after(block * n);
    const bool each = seen.variances != nullptr;
    if (!each && seen.variance == 0)
        seen.variance = estimate_variance(seen);
    else if (!each)
        seen.variance = believable_variance(seen);
    const projection how{ seen.gain * d_model.scale,
                          d_model.offset,
                          d_model.gaussian ? seen.gain * seen.gain : infinity };
    if (!each && !d_model.vestigial && d_model.known.empty() && d_status[block].converged)
        return { seen.samples,
                 how.slope(seen.variance),
                 how.offset,
                 nullptr,
                 how.precision(seen.variance) };

    const auto& kernel = kernels();
    if (kernel.project(seen.samples,
                       each ? seen.variances : &seen.variance,
                       each,
                       how,
                       d_z.data(),
                       d_precision.data(),
                       n) > 0)
        d_status[block].converged = false;
    if (d_model.vestigial)
        kernel.descend(d_z.data(),
                       d_precision.data(),
                       seen.resolution,
                       static_cast<float>(d_model.step),
                       n);
    if (!d_model.known.empty())
        kernel.pin(d_z.data(), d_precision.data(), d_model.known.data(), n);
    d_projected = block;
    return projected;
}

// Gaussian noise of variance v round integers gives E cos(2 pi z) = exp(-2 pi^2 v), with
// no decisions to bias it. Each block stands alone, so cutting the stream changes
// nothing.
float point_decoder::estimate_variance(const observation& block)
{
    const size_t n = d_model.n();
    const float unit = block.gain * d_model.scale;
    const auto step = static_cast<float>(d_model.step);
    const auto& kernel = kernels();
    const float any = 1;
    kernel.project(block.samples,
                   &any,
                   false,
                   { unit, d_model.offset, infinity },
                   d_z.data(),
                   d_precision.data(),
                   n);
    if (d_model.vestigial)
        kernel.descend(d_z.data(), d_precision.data(), block.resolution, step, n);
    // Beyond these, one block cannot measure it.
    constexpr float least = 0.05f, most = 0.99f;
    const float coherence = std::clamp(kernel.coherence(d_z.data(), n), least, most);
    return -std::log(coherence) / static_cast<float>(2 * M_PI * M_PI) * (unit * step) *
           (unit * step);
}

// MMSE scaling by a variance that is far too high would shrink even exact samples onto
// other points. True noise of that size leaves a coherence of 0.02, so it cannot pass for
// the little that leaves 0.4.
float point_decoder::believable_variance(const observation& block)
{
    constexpr float hopeless = 0.19f, evident = 0.046f; // in lattice units
    const float unit = block.gain * d_model.scale * static_cast<float>(d_model.step);
    if (block.variance < hopeless * unit * unit)
        return block.variance;
    const float measured = estimate_variance(block);
    return measured < evident * unit * unit ? measured : block.variance;
}

const float* point_decoder::llr(size_t block, float* scratch)
{
    const auto usable = [&] {
        return kernels().llr(project(block),
                             d_points + block * d_stride,
                             d_level,
                             or_null(d_model.edges),
                             d_most_precise,
                             scratch,
                             d_model.n());
    };
    if (!usable()) {
        d_status[block].converged = false;
        usable();
    }
    return scratch;
}

void point_decoder::finish(size_t block, const uint8_t* bits, decode_status status)
{
    const size_t n = d_model.n();
    int32_t* const u = d_points + block * d_stride;
    d_status[block].converged &= status.converged;
    d_status[block].iterations += status.iterations;
    if (d_level + 1 < static_cast<int>(d_levels.size())) {
        // Lifted into the lattice, these bits leave a plain codeword for the next level.
        kernels().widen(bits, u, n);
        d_maker.complete_level(d_level + 1, u);
        return;
    }
    // An upper level has few errors to begin with, and a decoder that fails adds many.
    const bool trusted = status.converged || d_level == 0;
    kernels().round_up(
        project(block), trusted ? bits : nullptr, d_level, or_null(d_model.edges), u, n);
    if (const int step = d_model.step; step > 1)
        std::transform(u, u + n, u, [step](int32_t x) { return x * step; });
    if (d_recipient != nullptr)
        (*d_recipient)(block, u, d_status[block]);
}

// A vestigial word fails mostly because the resolution was wrong. The direct link alone
// may still be good enough.
void point_decoder::retry_directly(size_t block)
{
    const size_t n = d_model.n();
    const observation seen = d_seen.after(block * n);
    decode_status retry;
    d_direct->decode(seen, 1, d_retried.data(), &retry);
    d_status[block] = { retry.converged, d_status[block].iterations + retry.iterations };
    for (size_t i = 0; retry.converged && i < n; i++)
        d_points[block * n + i] =
            static_cast<int32_t>(int64_t{ d_retried[i] } - seen.resolution[i]);
}

} // namespace gr::ldpcl
