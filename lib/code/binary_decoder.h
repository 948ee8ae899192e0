// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/parity_matrix.h"

#include <gnuradio/ldpcl/code.h>

#include <memory>

namespace gr::ldpcl {

struct decode_status {
    bool converged = false;
    int iterations = 0;
};

//! Hands blocks to a decoder one at a time, so that their LLRs never leave the cache.
class decoding_job
{
public:
    virtual ~decoding_job() = default;

    //! The block's n LLRs: in \p scratch, or wherever they already lie. May be asked
    //! twice.
    virtual const float* llr(size_t block, float* scratch) = 0;

    //! The array that llr() reads, n floats a block, to fetch it early; or null.
    virtual const float* input() const { return nullptr; }

    //! Called once for each block, in the order in which they finish.
    virtual void finish(size_t block, const uint8_t* bits, decode_status status) = 0;
};

//! Owns working memory, so each thread needs its own. The matrix must outlive it.
class binary_decoder
{
public:
    //! One that is mostly given \p lone blocks needs much less memory.
    static std::unique_ptr<binary_decoder>
    make(const parity_matrix& matrix, const decoder_options& options, bool lone = false);
    virtual ~binary_decoder() = default;

    //! A block's result does not depend on which others are decoded with it.
    virtual void decode(size_t blocks, decoding_job& job) = 0;
};

std::unique_ptr<binary_decoder>
make_min_sum(const parity_matrix& matrix, int max_iterations, bool lone = false);
std::unique_ptr<binary_decoder> make_sum_product(const parity_matrix& matrix,
                                                 int max_iterations);

} // namespace gr::ldpcl
