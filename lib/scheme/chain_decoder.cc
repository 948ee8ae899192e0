// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/chain_decoder.h"

#include <algorithm>

namespace gr::ldpcl {

chain_decoder::chain_decoder(const signal_model& model,
                             size_t delay,
                             const decoder_options& options,
                             int threads)
    : d_model(model), d_delay(delay), d_decoder(model, options, threads)
{
}

void chain_decoder::decode(span<const float> samples,
                           size_t chain,
                           const chain_gains& gains,
                           span<int32_t> points)
{
    const size_t n = d_model.n(), slots = chain + d_delay;
    const size_t chains = samples.size() / (slots * n);
    d_batch.resize(chains * n);
    d_batch_points.resize(chains * n);
    d_batch_status.resize(chains);
    for (size_t place = chain; place-- > 0;) {
        const size_t slot = place + d_delay;
        for (size_t one = 0; one < chains; one++) {
            const float* heard = &samples[(one * slots + slot) * n];
            if (slot < chain)
                d_model.modulate(&points[(one * chain + slot) * n],
                                 -gains.source,
                                 heard,
                                 &d_batch[one * n],
                                 1);
            else
                std::copy_n(heard, n, &d_batch[one * n]);
        }
        d_decoder.decode({ d_batch.data(), gains.relay, gains.noise_variance },
                         chains,
                         d_batch_points.data(),
                         d_batch_status.data());
        for (size_t one = 0; one < chains; one++)
            std::copy_n(&d_batch_points[one * n], n, &points[(one * chain + place) * n]);
    }
}

point_limiter::point_limiter(const codebook& book) : d_reach(impl(book).sides())
{
    // The range is a box's side, or two of them under trellis shaping. The M-algorithm
    // may move a coordinate by M more either way.
    const codebook_options& options = impl(book).options();
    int periods = options.shaping == shaping::trellis ? 2 : 1;
    if (options.shaping == shaping::nested)
        periods += 2 * options.candidates;
    for (int32_t& reach : d_reach)
        reach = (reach * periods + 1) / 2;
}

void point_limiter::limit(span<const int32_t> points, span<int32_t> limited) const
{
    const size_t n = d_reach.size();
    for (size_t at = 0; at < points.size(); at += n)
        std::transform(
            d_reach.begin(),
            d_reach.end(),
            &points[at],
            &limited[at],
            [](int32_t reach, int32_t u) { return std::clamp(u, -reach, reach); });
}

} // namespace gr::ldpcl
