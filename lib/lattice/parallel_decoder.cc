// SPDX-License-Identifier: GPL-3.0-or-later
#include "lattice/parallel_decoder.h"

#include "base/require.h"

#include <algorithm>

namespace gr::ldpcl {

parallel_decoder::parallel_decoder(const signal_model& model,
                                   const decoder_options& options,
                                   int threads)
    : d_n(model.n()),
      d_pool(require_within("threads", threads, 1, 64),
             [this](size_t worker) { decode_share(worker); })
{
    for (int i = 0; i < threads; i++)
        d_decoders.emplace_back(model, options);
}

void parallel_decoder::decode(const observation& seen,
                              size_t blocks,
                              int32_t* points,
                              decode_status* status)
{
    constexpr size_t least_share = 16384; // symbols that repay waking a thread
    d_seen = seen;
    d_blocks = blocks;
    d_points = points;
    d_status = status;
    d_workers = std::clamp<size_t>(
        std::min(blocks, blocks * d_n / least_share), 1, d_decoders.size());
    d_pool.run(d_workers);
}

void parallel_decoder::decode_share(size_t worker)
{
    const size_t first = d_blocks * worker / d_workers,
                 end = d_blocks * (worker + 1) / d_workers;
    d_decoders[worker].decode(
        d_seen.after(first * d_n), end - first, d_points + first * d_n, d_status + first);
}

} // namespace gr::ldpcl
