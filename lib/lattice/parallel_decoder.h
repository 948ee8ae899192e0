// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/worker_pool.h"
#include "lattice/point_decoder.h"

#include <deque>

namespace gr::ldpcl {

//! Shares a run of blocks among threads. A block's result does not depend on its company.
class parallel_decoder
{
public:
    parallel_decoder(const signal_model& model,
                     const decoder_options& options,
                     int threads);

    void decode(const observation& seen,
                size_t blocks,
                int32_t* points,
                decode_status* status);

private:
    void decode_share(size_t worker);

    size_t d_n;
    std::deque<point_decoder> d_decoders;

    // The call in progress.
    observation d_seen;
    size_t d_blocks = 0, d_workers = 0;
    int32_t* d_points = nullptr;
    decode_status* d_status = nullptr;

    worker_pool d_pool;
};

} // namespace gr::ldpcl
