// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/binary_decoder.h"
#include "lattice/kernels.h"
#include "lattice/signal_model.h"

#include <volk/volk_alloc.hh>

#include <optional>

namespace gr::ldpcl {

//! Blocks of samples y = gain * x + noise.
struct observation {
    const float* samples = nullptr;
    float gain = 1;
    float variance = 0;                  //!< of the noise; 0 estimates it for each block
    const float* variances = nullptr;    //!< or one for each sample
    const int32_t* resolution = nullptr; //!< needed for vestigial words

    //! The same, starting \p count samples later.
    observation after(size_t count) const;
};

/*!
 * \brief The paper's DEC: decodes each coded level in turn, then rounds the rest.
 *
 * Owns working memory, so each thread needs its own. The model must outlive it. A block
 * with samples or variances that are not usable numbers counts as not converged.
 */
class point_decoder final : private decoding_job
{
public:
    //! What becomes of a block in which a level fails. The next level then takes all of
    //! its iterations, which is wasted on a caller that drops the point. Such a one
    //! works in real time, a block at a time.
    enum class failures : uint8_t { finished, abandoned };

    point_decoder(const signal_model& model,
                  const decoder_options& options,
                  failures policy = failures::finished);

    void decode(const observation& seen,
                size_t blocks,
                int32_t* points,
                decode_status* status);

    /*!
     * \brief Hands over each point while it is still in the cache, in no set order.
     *
     * Any number of blocks takes bounded memory. Not for vestigial words, nor where
     * failures are abandoned.
     */
    using recipient =
        std::function<void(size_t block, const int32_t* point, decode_status)>;
    void decode(const observation& seen, size_t blocks, const recipient& take);

private:
    const float* llr(size_t block, float* scratch) override;
    const float* input() const override { return d_seen.samples; }
    void finish(size_t block, const uint8_t* bits, decode_status status) override;

    void run(const observation& seen,
             size_t blocks,
             int32_t* points,
             size_t stride,
             decode_status* status);
    estimate project(size_t block);
    float estimate_variance(const observation& block);
    float believable_variance(const observation& block);
    void retry_directly(size_t block);

    const signal_model& d_model;
    failures d_policy;
    float d_most_precise;
    point_maker d_maker;
    std::vector<std::unique_ptr<binary_decoder>> d_levels;
    std::unique_ptr<point_decoder> d_direct;
    volk::vector<float> d_z, d_precision;
    signal_model::word_reader d_read_word;
    std::vector<int32_t> d_retried, d_named;

    // The call in progress.
    observation d_seen;
    int32_t* d_points = nullptr;
    size_t d_stride = 0;
    const recipient* d_recipient = nullptr;
    decode_status* d_status = nullptr;
    int d_level = 0;
    std::optional<size_t> d_projected; // the block in d_z and d_precision
};

} // namespace gr::ldpcl
