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

split_codec::split_codec(twin_of source)
    : split(source.original.split),
      whole(source.original.whole.twin()),
      resolution(source.original.resolution.twin()),
      sum(source.original.sum.value().twin()),
      d_effort(source.original.d_effort),
      d_resolver(*split),
      d_limiter(source.original.d_limiter)
{
    if (source.original.vestigial)
        vestigial = source.original.vestigial->twin();
}

void split_codec::prepare(size_t workers, const codec_use& use)
{
    if (use.whole)
        whole.prepare(use.guesses);
    if (use.sums)
        sum.value().prepare(false);
    if (use.parts)
        resolution.prepare(use.guesses);
    if (use.parts && vestigial)
        vestigial->prepare(use.guesses);
    while (d_twins.size() + 1 < workers) {
        d_twins.emplace_back(new split_codec(twin_of{ *this }));
        d_twins.back()->prepare(1, use);
    }
}

split_codec& split_codec::at(const work_place& place)
{
    split_codec& own = place.worker == 0 ? *this : *d_twins.at(place.worker - 1);
    own.whole.set_phase(place.phase);
    own.resolution.set_phase(place.phase);
    if (own.vestigial)
        own.vestigial->set_phase(place.phase);
    if (own.sum)
        own.sum->set_phase(place.phase);
    return own;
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
