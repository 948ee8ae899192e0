// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/fading_compression.h"

#include "scheme/fading_slot.h"
#include "scheme/word_decoder.h"
#include "scheme/wyner_ziv.h"

#include <utility>

namespace gr::ldpcl {
namespace {

class compressing_relay final : public fading_relay
{
public:
    explicit compressing_relay(const one_way_plan& plan)
        : d_words(plan.compression->words()),
          d_compressor(*plan.compression),
          d_step(plan.step),
          d_point(plan.book->n())
    {
    }

    void forward(span<const float> heard,
                 float gain,
                 float variance,
                 span<float> word) override
    {
        d_compressor.compress({ heard.first(d_point.size()).data(), gain, variance },
                              d_step,
                              0,
                              d_point.data());
        d_words->modulate(d_point.data(), word.first(d_point.size()).data(), 1);
    }

    void set_step(double step) override { d_step = step; }

private:
    codebook::sptr d_words;
    sample_compressor d_compressor;
    double d_step;
    std::vector<int32_t> d_point;
};

class decompressing_decoder final : public fading_decoder
{
public:
    decompressing_decoder(const one_way_plan& plan, const decoder_options& options)
        : d_book(plan.book),
          d_delay(plan.delay),
          d_n(plan.book->n()),
          d_direct(plan.book, decoding_effort::selective, options),
          d_relayed(plan.compression->words(), decoding_effort::selective, options),
          d_combined(d_book->model(), options),
          d_decompressor(*plan.compression),
          d_blocks(d_delay + 1, { fading_slot(d_n), std::vector<int32_t>(d_n) }),
          d_word(d_n),
          d_samples(d_n),
          d_variances(d_n)
    {
    }

    void restart(bool midway) override
    {
        d_place = 0;
        d_midway = midway;
        d_done = nullptr;
    }

    void push(span<const float> samples, float source, float relay) override
    {
        waiting_block& now = d_blocks[d_place % d_blocks.size()];
        now.slot.load(samples, source, d_place >= d_delay || d_midway ? relay : 0);
        bool described = take_out(now.slot, from_relay, d_relayed, d_word);
        now.decoded = take_out(now.slot, from_source, d_direct, now.point);
        if (now.decoded && !described)
            described = take_out(now.slot, from_relay, d_relayed, d_word);
        if (d_place++ < d_delay)
            return;
        d_done = &d_blocks[d_place % d_blocks.size()];
        if (!d_done->decoded)
            complete(*d_done, described ? d_word.data() : nullptr);
    }

    void flush() override {} // no block waits for longer than D slots

    std::optional<verdict> pop() override
    {
        const waiting_block* const block = std::exchange(d_done, nullptr);
        return block != nullptr ? std::optional(verdict{ block->point, block->decoded })
                                : std::nullopt;
    }

private:
    struct waiting_block {
        fading_slot slot;
        std::vector<int32_t> point;
        bool decoded = false;
    };

    //! Decodes a sender's word, and cancels it.
    bool
    take_out(received_slot& slot, sender who, word_decoder& decoder, span<int32_t> point)
    {
        return slot.holds(who, 0) &&
               decoder.decode(slot.observe(who, 0, d_samples), point) &&
               slot.cancel_point(who, 0, decoder.model(), point.data(), d_samples);
    }

    void complete(waiting_block& block, const int32_t* word)
    {
        const received_word direct = block.slot.observe(from_source, 0, d_samples);
        d_decompressor.combine({ direct.samples, direct.gain, direct.variance },
                               word,
                               d_samples.data(),
                               d_variances.data());
        decode_status status;
        d_combined.decode({ d_samples.data(), 1, 1, d_variances.data() },
                          1,
                          block.point.data(),
                          &status);
        block.decoded = status.converged;
    }

    codebook::sptr d_book;
    size_t d_delay, d_n;
    word_decoder d_direct, d_relayed;
    point_decoder d_combined;
    sample_decompressor d_decompressor;
    std::vector<waiting_block> d_blocks;
    std::vector<int32_t> d_word; // the relay's, in the latest slot
    std::vector<float> d_samples, d_variances;
    waiting_block* d_done = nullptr;
    size_t d_place = 0; // of the next slot
    bool d_midway = false;
};

} // namespace

std::unique_ptr<fading_relay> make_compressing_relay(const one_way_plan& plan)
{
    return std::make_unique<compressing_relay>(plan);
}

std::unique_ptr<fading_decoder> make_decompressing_decoder(const one_way_plan& plan,
                                                           const decoder_options& options)
{
    return std::make_unique<decompressing_decoder>(plan, options);
}

} // namespace gr::ldpcl
