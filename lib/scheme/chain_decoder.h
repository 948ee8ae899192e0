// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"
#include "lattice/codebook_impl.h"
#include "lattice/parallel_decoder.h"

namespace gr::ldpcl {

constexpr int max_chain = 1000;

//! What the destination hears: relay * its word + source * its word + noise.
struct chain_gains {
    float relay = 1, source = 0, noise_variance = 1;
};

/*!
 * \brief Backward decoding: takes each chain from its last word to its first, and
 * subtracts the source's copy of each word from the slot that it shares.
 *
 * A word is subtracted as decoded, converged or not: even a failed one is near the true
 * point. The model must outlive the decoder.
 */
class chain_decoder
{
public:
    chain_decoder(const signal_model& model,
                  size_t delay,
                  const decoder_options& options,
                  int threads = 1);

    //! \p samples are whole chains, each of \p chain + D slots; each gives \p chain
    //! points.
    void decode(span<const float> samples,
                size_t chain,
                const chain_gains& gains,
                span<int32_t> points);

private:
    const signal_model& d_model;
    size_t d_delay;
    parallel_decoder d_decoder;

    // One position of every chain, side by side, so that the SIMD lanes fill.
    volk::vector<float> d_batch;
    volk::vector<int32_t> d_batch_points;
    std::vector<decode_status> d_batch_status;
};

/*!
 * \brief Clamps decoded points to the range of shaped ones, to bound a relay's power.
 *
 * Reshaping a wrong point instead would move it far from the one that the source sent,
 * and the destination's subtraction would spoil the rest of the chain.
 */
class point_limiter
{
public:
    explicit point_limiter(const codebook& book);

    void limit(span<const int32_t> points, span<int32_t> limited) const;

private:
    std::vector<int32_t> d_reach;
};

} // namespace gr::ldpcl
