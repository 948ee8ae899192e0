// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/job_ring.h"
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
    ~parallel_decoder() { d_pool.close(); }

    void decode(const observation& seen,
                size_t blocks,
                int32_t* points,
                decode_status* status);

private:
    void decode_share(size_t share, size_t worker);

    size_t d_n;
    std::deque<point_decoder> d_decoders;

    // The call in progress.
    observation d_seen;
    size_t d_blocks = 0, d_shares = 0;
    int32_t* d_points = nullptr;
    decode_status* d_status = nullptr;

    worker_pool d_pool;
    job_ring d_jobs;
    size_t d_first_lane = 0; // of that call
};

} // namespace gr::ldpcl
