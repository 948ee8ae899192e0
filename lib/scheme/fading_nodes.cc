// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/fading_nodes.h"

#include "scheme/fading_compression.h"
#include "scheme/fading_slot.h"
#include "scheme/gaussian_slot.h"
#include "scheme/markov_destination.h"
#include "scheme/markov_relay.h"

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

class decoding_relay final : public fading_relay
{
public:
    decoding_relay(const one_way_plan& plan, const decoder_options& options)
        : d_codec(fading_codec(plan, options)), d_point(plan.book->n())
    {
    }

    void forward(span<const float> heard,
                 float gain,
                 float variance,
                 span<float> word) override
    {
        std::copy_n(heard.first(word.size()).data(), word.size(), word.data());
        gaussian_slot slot(word, word.size(), { d_codec->split->book(), gain, variance });
        std::array senders = { std::optional(from_source) };
        d_relay.forward(slot, *d_codec, senders, d_point, d_point);
        if (senders[0])
            d_codec->resolution.modulate(d_point, word);
        else
            std::fill(word.begin(), word.end(), 0);
    }

private:
    std::shared_ptr<split_codec> d_codec;
    markov_relay d_relay;
    std::vector<int32_t> d_point;
};

/*!
 * A block that fails leaves the relay's word over the next, and that over the next. Once
 * one of them is decoded after all, the others follow backward. So slots are kept for the
 * plan's latency.
 */
class resolving_decoder final : public fading_decoder
{
public:
    resolving_decoder(const one_way_plan& plan, const decoder_options& options)
        : d_delay(plan.delay),
          d_chain(plan.chain),
          d_codec(fading_codec(plan, options)),
          d_slots(plan.latency, fading_slot(plan.book->n())),
          d_destination(fading_settings(plan))
    {
    }

    void restart(bool midway) override
    {
        d_destination.clear();
        d_place = 0;
        d_midway = midway;
    }

    void push(span<const float> samples, float source, float relay) override
    {
        const bool sent = d_chain == 0 || d_place < d_chain, relayed = d_place >= d_delay;
        fading_slot& slot = d_slots[d_place % d_slots.size()];
        slot.load(samples,
                  sent ? source : 0,
                  relayed || (d_midway && d_chain == 0) ? relay : 0);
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

    void flush() override
    {
        for (size_t place = d_place - std::min(d_place, d_delay); place < d_place;
             place++) {
            d_slots[place % d_slots.size()].drop_source();
            d_destination.revisit(place);
        }
        d_destination.release_before(d_place);
    }

    std::optional<verdict> pop() override
    {
        const std::optional<received_block> block = d_destination.next();
        return block ? std::optional(verdict{ block->point, block->decoded })
                     : std::nullopt;
    }

private:
    size_t d_delay, d_chain;
    std::shared_ptr<split_codec> d_codec;
    std::vector<fading_slot> d_slots;
    markov_destination d_destination;
    size_t d_place = 0; // of the next slot, in its chain if there are any
    bool d_midway = false;
};

} // namespace

std::unique_ptr<fading_relay> fading_relay::make(const one_way_plan& plan,
                                                 const decoder_options& options)
{
    if (plan.compression)
        return make_compressing_relay(plan);
    return std::make_unique<decoding_relay>(plan, options);
}

std::unique_ptr<fading_decoder> fading_decoder::make(const one_way_plan& plan,
                                                     const decoder_options& options)
{
    if (plan.compression)
        return make_decompressing_decoder(plan, options);
    return std::make_unique<resolving_decoder>(plan, options);
}

} // namespace gr::ldpcl
