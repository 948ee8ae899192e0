// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/split_codec.h"

namespace gr::ldpcl {

split_codec::split_codec(const ldpcl::split::sptr& split,
                         decoding_effort effort,
                         const decoder_options& options)
    : split(split),
      whole(split->book(), effort, options),
      resolution(split->resolution(), effort, options),
      sum(std::in_place, sum_of_two(*split->book()), effort, options),
      d_effort(effort),
      d_resolver(*split)
{
    if (split->vestigial())
        vestigial.emplace(split->vestigial(), effort, options);
}

void split_codec::keep_whole_words()
{
    if (!vestigial)
        d_limiter.emplace(*split->book());
}

void split_codec::relayed_for(const int32_t* point, int32_t* relayed)
{
    if (d_limiter)
        d_limiter->limit({ point, n() }, { relayed, n() });
    else if (is_batched()) // only that passes on what has not converged
        d_resolver.resolve(point, relayed);
    else
        d_resolver.resolve_sound(point, relayed);
}

void split_codec::extract(const int32_t* relayed, const int32_t* own, int32_t* other)
{
    if (!splitter)
        splitter.emplace(split);
    splitter->extract(relayed, own, other);
}

} // namespace gr::ldpcl
