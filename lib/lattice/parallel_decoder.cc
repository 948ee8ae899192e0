// SPDX-License-Identifier: GPL-3.0-or-later
#include "lattice/parallel_decoder.h"

#include <algorithm>

namespace gr::ldpcl {

parallel_decoder::parallel_decoder(const signal_model& model,
                                   const decoder_options& options,
                                   int threads)
    : d_n(model.n()),
      d_pool(threads, std::chrono::milliseconds(2)), // as long as a flowgraph's turn
      d_jobs(d_pool, threads, [=](size_t lane, size_t worker) {
          decode_share((lane + threads - d_first_lane) % threads, worker);
      })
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
    d_shares = std::clamp<size_t>(
        std::min(blocks, blocks * d_n / least_share), 1, d_decoders.size());
    if (d_shares == 1)
        return decode_share(0, 0);
    d_first_lane = d_jobs.next();
    for (size_t share = 0; share < d_shares; share++)
        d_jobs.push();
    while (!d_jobs.empty())
        d_jobs.pop();
}

void parallel_decoder::decode_share(size_t share, size_t worker)
{
    const size_t first = d_blocks * share / d_shares,
                 end = d_blocks * (share + 1) / d_shares;
    d_decoders[worker].decode(
        d_seen.after(first * d_n), end - first, d_points + first * d_n, d_status + first);
}

} // namespace gr::ldpcl
