// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/wyner_ziv.h"
#include "sim/nodes.h"

namespace gr::ldpcl {
namespace {

class compress_simulation final : public simulation
{
public:
    compress_simulation(const one_way_plan& plan,
                        uint64_t seed,
                        const decoder_options& options)
        : d_plan(plan),
          d_seed(seed),
          d_source(plan.book, plan.source_power, seed, 0),
          d_compressor(*plan.compression),
          d_relay(plan.compression->words(), plan.relay_power, plan.delay),
          d_word_decoder(plan.resolution, options),
          d_decompressor(*plan.compression),
          d_decoder({ plan.book, 1, 1 }, options),
          d_heard(plan.book->n()),
          d_combined(plan.book->n()),
          d_variances(plan.book->n())
    {
    }

    outcome run(uint64_t first, size_t count) override
    {
        const window blocks{ first, first + count };
        const uint64_t delay = d_plan.delay;
        // The relay's words for the D blocks before lie over the first of these.
        const window described = blocks.widened(delay, 0);
        d_source.send(blocks.widened(delay, delay));
        compress(described);
        hear({ { d_source.sent(), d_plan.gains.sd }, { d_relay, d_plan.gains.rd } },
             { d_seed, 1 },
             blocks.widened(0, delay),
             d_heard);
        const block_array<int32_t>& words = // by the slots in which they were sent
            d_word_decoder.decode(d_heard,
                                  { described.first + delay, blocks.end + delay });
        combine(words, blocks);

        outcome result{ { d_source.judge(
                            d_decoder.decode(d_combined, blocks, &d_variances), blocks) },
                        { { "description", 0 }, { "combined", 0 } },
                        { { "source", d_source.sent().energy(blocks) },
                          { "relay", d_relay.energy(blocks) } } };
        const auto is_right = [&](uint64_t slot) {
            return slot < delay ||
                   std::equal(words[slot], words[slot + 1], d_relay.points[slot - delay]);
        };
        for (uint64_t block = blocks.first; block < blocks.end; block++)
            if (d_source.failed(block))
                result.stage_errors[is_right(block) && is_right(block + delay)
                                        ? "combined"
                                        : "description"]++;
        return result;
    }

    digit_pair digits(int /*direction*/) const override { return d_source.judged(); }

private:
    void compress(window blocks)
    {
        const reception& heard = d_plan.at_relay;
        hear({ { d_source.sent(), d_plan.gains.sr } },
             { d_seed, 0 },
             blocks,
             d_heard,
             heard.noise_variance);
        d_relay.cover(blocks);
        for (uint64_t block = blocks.first; block < blocks.end; block++) {
            d_compressor.compress({ d_heard[block], heard.gain, heard.noise_variance },
                                  d_plan.step,
                                  heard.noise_variance /
                                      (double{ heard.gain } * heard.gain),
                                  d_relay.points[block]);
            d_relay.modulate(block);
        }
    }

    void combine(const block_array<int32_t>& words, window blocks)
    {
        const uint64_t delay = d_plan.delay;
        d_combined.cover(blocks);
        d_variances.cover(blocks);
        for (uint64_t block = blocks.first; block < blocks.end; block++) {
            if (block >= delay)
                d_relay.signal->model().modulate(words[block],
                                                 -d_plan.resolution.gain,
                                                 d_heard[block],
                                                 d_heard[block],
                                                 1);
            d_decompressor.combine({ d_heard[block],
                                     d_plan.vestigial.gain,
                                     d_plan.vestigial.noise_variance },
                                   words[block + delay],
                                   d_combined[block],
                                   d_variances[block]);
        }
    }

    one_way_plan d_plan;
    uint64_t d_seed;
    simulated_source d_source;
    sample_compressor d_compressor;
    transmission d_relay;
    decoding_stage d_word_decoder;
    sample_decompressor d_decompressor;
    decoding_stage d_decoder;
    block_array<float> d_heard, d_combined, d_variances;
};

} // namespace

std::unique_ptr<simulation> simulation::compressed(const one_way_plan& plan,
                                                   uint64_t seed,
                                                   const decoder_options& options)
{
    return std::make_unique<compress_simulation>(plan, seed, options);
}

} // namespace gr::ldpcl
