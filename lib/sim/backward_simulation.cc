// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/chain_decoder.h"
#include "sim/nodes.h"

namespace gr::ldpcl {
namespace {

class backward_simulation final : public simulation
{
public:
    backward_simulation(const one_way_plan& plan,
                        uint64_t seed,
                        const decoder_options& options)
        : d_plan(plan),
          d_seed(seed),
          d_chain(plan.chain),
          d_delay(plan.delay),
          d_n(plan.book->n()),
          d_source(plan.book, plan.source_power, seed, 0),
          d_at_relay(plan.at_relay, options),
          d_limiter(*plan.book),
          d_relay(plan.book, plan.relay_power, plan.delay),
          d_destination(plan.book->model(), plan.delay, options),
          d_heard(d_n),
          d_points(d_n)
    {
    }

    outcome run(uint64_t first, size_t count) override
    {
        const window blocks{ first, first + count };
        const window chains{ first / d_chain, (blocks.end + d_chain - 1) / d_chain };
        const window whole{ chains.first * d_chain, chains.end * d_chain };
        d_source.send(whole);
        forward(whole);
        receive(whole, { slot_of(whole.first), slot_of(whole.end) });

        outcome result{ {},
                        { { "relay", 0 }, { "resolution", 0 }, { "propagated", 0 } },
                        { { "source", d_source.sent().energy(blocks) },
                          { "relay", d_relay.energy(blocks) } } };
        judge_in_groups(d_source, d_points, d_chain, blocks, result);
        for (uint64_t block = blocks.first; block < blocks.end; block++)
            if (const char* stage = failed_stage(block))
                result.stage_errors[stage]++;
        return result;
    }

    digit_pair digits(int /*direction*/) const override { return d_source.judged(); }

private:
    //! The slot in which the source sends a block.
    uint64_t slot_of(uint64_t block) const
    {
        return chain_slots{ d_chain, d_delay }.of(block);
    }

    void add(const transmission& from, uint64_t block, double gain, uint64_t row)
    {
        superpose(from.samples[block], static_cast<float>(gain), d_heard[row], d_n);
    }

    void forward(window blocks)
    {
        d_heard.cover(blocks);
        for (uint64_t block = blocks.first; block < blocks.end; block++) {
            draw_noise({ d_seed, 0 },
                       slot_of(block),
                       std::sqrt(d_plan.at_relay.noise_variance),
                       d_heard[block],
                       d_n);
            add(d_source.sent(), block, d_plan.gains.sr, block);
        }
        const auto& decoded = d_at_relay.decode(d_heard, blocks);
        d_relay.cover(blocks);
        for (uint64_t block = blocks.first; block < blocks.end; block++) {
            d_limiter.limit({ decoded[block], d_n }, { d_relay.points[block], d_n });
            d_relay.modulate(block);
        }
    }

    void receive(window blocks, window slots)
    {
        d_heard.cover(slots);
        for (uint64_t slot = slots.first; slot < slots.end; slot++)
            draw_noise({ d_seed, 1 }, slot, 1, d_heard[slot], d_n);
        // In the order of the flowgraph's channel, so that both round alike.
        for (uint64_t block = blocks.first; block < blocks.end; block++)
            add(d_source.sent(), block, d_plan.gains.sd, slot_of(block));
        for (uint64_t block = blocks.first; block < blocks.end; block++)
            add(d_relay, block, d_plan.gains.rd, slot_of(block) + d_delay);
        d_points.cover(blocks);
        d_destination.decode({ d_heard[slots.first], slots.size() * d_n },
                             d_chain,
                             { d_plan.resolution.gain, d_plan.vestigial.gain, 1 },
                             { d_points[blocks.first], blocks.size() * d_n });
    }

    const char* failed_stage(uint64_t block) const
    {
        const auto& sent = d_source.sent().points;
        if (!d_relay.points.agrees(sent, block))
            return "relay";
        if (!d_source.failed(block))
            return nullptr;
        const bool shares_slot = block % d_chain + d_delay < d_chain;
        return shares_slot && !d_points.agrees(sent, block + d_delay) ? "propagated"
                                                                      : "resolution";
    }

    one_way_plan d_plan;
    uint64_t d_seed, d_chain, d_delay;
    size_t d_n;
    simulated_source d_source;
    decoding_stage d_at_relay;
    point_limiter d_limiter;
    transmission d_relay;
    chain_decoder d_destination;
    block_array<float> d_heard;
    block_array<int32_t> d_points;
};

} // namespace

std::unique_ptr<simulation> simulation::backward(const one_way_plan& plan,
                                                 uint64_t seed,
                                                 const decoder_options& options)
{
    return std::make_unique<backward_simulation>(plan, seed, options);
}

} // namespace gr::ldpcl
