// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/block_fading.h"
#include "scheme/fading_nodes.h"
#include "sim/nodes.h"

namespace gr::ldpcl {
namespace {

class fading_simulation final : public simulation
{
public:
    fading_simulation(const one_way_plan& plan,
                      uint64_t seed,
                      const decoder_options& options)
        : d_plan(plan),
          d_fading(plan.fading),
          d_seed(seed),
          d_slots{ static_cast<uint64_t>(plan.chain), static_cast<uint64_t>(plan.delay) },
          d_n(plan.book->n()),
          d_source(plan.book, plan.source_power, seed, 0),
          d_relay(fading_relay::make(plan, options)),
          d_destination(fading_decoder::make(plan, options)),
          d_words(d_n),
          d_points(d_n),
          d_heard(d_n),
          d_word(d_n)
    {
    }

    outcome run(uint64_t first, size_t count) override
    {
        const window blocks{ first, first + count };
        const uint64_t group = d_slots.chain > 0 ? d_slots.chain : fading_burst,
                       start = first / group * group;
        if (d_slots.chain > 0) {
            transfer({ start, (blocks.end + group - 1) / group * group });
        } else {
            // Of the longest lead, to bound its time.
            constexpr uint64_t most_samples = 1 << 20, least_blocks = 256;
            // Of D slots; few windows need a second try.
            constexpr uint64_t first_turns = 16, growth = 4;
            // Once a block is decoded, it no longer matters where decoding began. Where
            // none is for this long, none would be after a longer run either.
            const uint64_t most = std::max<uint64_t>(most_samples / d_n, least_blocks);
            for (uint64_t lead =
                     std::clamp(most, d_slots.delay, first_turns * d_slots.delay);
                 ;
                 lead *= growth) {
                transfer(window{ start, blocks.end }.widened(lead, 0));
                if (lead >= std::min(start, most) || has_caught_up(start))
                    break;
            }
        }
        outcome result{ {},
                        { { "relay", 0 }, { "destination", 0 } },
                        { { "source", d_source.sent().energy(blocks) },
                          { "relay", 0 } } };
        judge_in_groups(d_source, d_points, group, blocks, result);
        for (uint64_t block = blocks.first; block < blocks.end; block++) {
            const double energy = energy_of(d_words[block], d_n);
            result.energy["relay"] += energy;
            if (d_source.failed(block))
                result.stage_errors[energy > 0 ? "destination" : "relay"]++;
        }
        return result;
    }

    digit_pair digits(int /*direction*/) const override { return d_source.judged(); }

private:
    //! Whether each of the D interleaved streams had a block decoded before \p start.
    bool has_caught_up(uint64_t start) const
    {
        const uint64_t first = d_points.blocks().first;
        std::vector<bool> caught(d_slots.delay);
        for (uint64_t block = first; block < start; block++)
            if (d_decoded[block - first])
                caught[block % d_slots.delay] = true;
        return std::count(caught.begin(), caught.end(), false) == 0;
    }

    float gain(double mean, uint32_t receiver, uint32_t input, uint64_t slot) const
    {
        return static_cast<float>(mean) *
               d_fading.amplitude(d_seed, receiver, input, slot);
    }

    void forward(uint64_t block)
    {
        const uint64_t slot = d_slots.of(block);
        const float variance = d_plan.at_relay.noise_variance;
        draw_noise({ d_seed, 0 }, slot, std::sqrt(variance), d_heard.data(), d_n);
        superpose(d_source.sent().samples[block],
                  gain(d_plan.gains.sr, 0, 0, slot),
                  d_heard.data(),
                  d_n);
        d_relay->forward(
            d_heard, gain(d_plan.at_relay.gain, 0, 0, slot), variance, d_word);
        std::fill_n(d_words[block], d_n, 0);
        superpose(d_word.data(),
                  static_cast<float>(std::sqrt(d_plan.relay_power)),
                  d_words[block],
                  d_n);
    }

    void transfer(window blocks)
    {
        const uint64_t delay = d_slots.delay;
        const window sent =
            d_slots.chain > 0 ? blocks : blocks.widened(delay, d_plan.latency);
        d_source.send(sent);
        d_words.cover(sent);
        uint64_t forwarded = sent.first;
        d_points.cover(blocks);
        d_decoded.clear();
        d_destination->restart(blocks.first > 0);
        for (uint64_t slot = d_slots.of(blocks.first); d_decoded.size() < blocks.size();
             slot++) {
            const auto relayed =
                slot >= delay ? d_slots.block_in(slot - delay) : std::nullopt;
            while (relayed && forwarded <= *relayed)
                forward(forwarded++);
            draw_noise({ d_seed, 1 }, slot, 1, d_heard.data(), d_n);
            if (const auto block = d_slots.block_in(slot))
                superpose(d_source.sent().samples[*block],
                          gain(d_plan.gains.sd, 1, 0, slot),
                          d_heard.data(),
                          d_n);
            if (relayed)
                superpose(d_words[*relayed],
                          gain(d_plan.gains.rd, 1, 1, slot),
                          d_heard.data(),
                          d_n);
            d_destination->push(d_heard,
                                gain(d_plan.vestigial.gain, 1, 0, slot),
                                gain(d_plan.resolution.gain, 1, 1, slot));
            while (const auto verdict = d_decoded.size() < blocks.size()
                                            ? d_destination->pop()
                                            : std::nullopt) {
                std::copy_n(verdict->point.data(),
                            d_n,
                            d_points[blocks.first + d_decoded.size()]);
                d_decoded.push_back(verdict->decoded);
            }
        }
    }

    one_way_plan d_plan;
    block_fading d_fading;
    uint64_t d_seed;
    chain_slots d_slots;
    size_t d_n;
    simulated_source d_source;
    std::unique_ptr<fading_relay> d_relay;
    std::unique_ptr<fading_decoder> d_destination;
    block_array<float> d_words; // as the relay sends them
    block_array<int32_t> d_points;
    std::vector<bool> d_decoded;
    std::vector<float> d_heard, d_word;
};

} // namespace

std::unique_ptr<simulation>
simulation::faded(const one_way_plan& plan, uint64_t seed, const decoder_options& options)
{
    return std::make_unique<fading_simulation>(plan, seed, options);
}

} // namespace gr::ldpcl
