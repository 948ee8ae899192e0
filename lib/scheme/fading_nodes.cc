// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/fading_nodes.h"
#include "scheme/gaussian_slot.h"

namespace gr::ldpcl {

namespace {

std::shared_ptr<split_codec> fading_codec(const one_way_plan& plan,
                                          const decoder_options& options)
{
    auto codec =
        std::make_shared<split_codec>(plan.split, decoding_effort::selective, options);
    codec->keep_whole_words();
    return codec;
}

markov_destination::settings fading_settings(const one_way_plan& plan)
{
    markov_destination::settings all{ static_cast<size_t>(plan.book->n()),
                                      1,
                                      plan.delay };
    all.patience = plan.latency - 1;
    all.combines_copies = all.guesses = true;
    return all;
}

} // namespace

fading_relay::fading_relay(const one_way_plan& plan, const decoder_options& options)
    : d_codec(fading_codec(plan, options)), d_point(plan.book->n())
{
}

bool fading_relay::forward(span<const float> heard,
                           float gain,
                           float variance,
                           span<float> word)
{
    std::copy_n(heard.first(word.size()).data(), word.size(), word.data());
    gaussian_slot slot(word, word.size(), { d_codec->split->book(), gain, variance });
    std::array senders = { std::optional(from_source) };
    d_relay.forward(slot, *d_codec, senders, d_point, d_point);
    if (senders[0])
        d_codec->resolution.modulate(d_point, word);
    else
        std::fill(word.begin(), word.end(), 0);
    return senders[0].has_value();
}

fading_decoder::fading_decoder(const one_way_plan& plan, const decoder_options& options)
    : d_delay(plan.delay),
      d_chain(plan.chain),
      d_codec(fading_codec(plan, options)),
      d_slots(plan.latency, fading_slot(plan.book->n())),
      d_destination(fading_settings(plan))
{
}

void fading_decoder::restart(bool midway)
{
    d_destination.clear();
    d_place = 0;
    d_midway = midway;
}

void fading_decoder::push(span<const float> samples, float source, float relay)
{
    const bool sent = d_chain == 0 || d_place < d_chain, relayed = d_place >= d_delay;
    fading_slot& slot = d_slots[d_place % d_slots.size()];
    slot.load(
        samples, sent ? source : 0, relayed || (d_midway && d_chain == 0) ? relay : 0);
    const std::array labels = { block_label{ sent, relayed } };
    d_destination.take({ static_cast<uint16_t>(d_place),
                         from_source,
                         sent ? d_codec : nullptr,
                         relayed ? d_codec : nullptr,
                         labels },
                       slot);
    if (++d_place == d_slots.size() && d_chain > 0) {
        d_destination.release_all();
        d_place = 0;
    }
}

void fading_decoder::flush()
{
    for (size_t place = d_place - std::min(d_place, d_delay); place < d_place; place++) {
        d_slots[place % d_slots.size()].drop_source();
        d_destination.revisit(place);
    }
    d_destination.release_before(d_place);
}

} // namespace gr::ldpcl
