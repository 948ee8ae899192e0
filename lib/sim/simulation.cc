// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/simulation.h"

#include "base/require.h"
#include "scheme/allocation.h"
#include "sim/nodes.h"

namespace gr::ldpcl {
namespace {

class link_simulation final : public simulation
{
public:
    link_simulation(const codebook::sptr& book,
                    double power,
                    uint64_t seed,
                    const decoder_options& options)
        : d_seed(seed),
          d_source(book, power, seed, 0),
          d_decoder({ book, d_source.sent().amplitude, 1 }, options),
          d_heard(book->n())
    {
    }

    outcome run(uint64_t first, size_t count) override
    {
        const window blocks{ first, first + count };
        d_source.send(blocks);
        hear({ { d_source.sent(), 1 } }, { d_seed, 0 }, blocks, d_heard);
        const error_counts counts =
            d_source.judge(d_decoder.decode(d_heard, blocks), blocks);
        return { { counts },
                 { { "decoder", counts.block_errors } },
                 { { "source", d_source.sent().energy(blocks) } } };
    }

    digit_pair digits(int /*direction*/) const override { return d_source.judged(); }

private:
    uint64_t d_seed;
    simulated_source d_source;
    decoding_stage d_decoder;
    block_array<float> d_heard;
};

class one_way_simulation final : public simulation
{
public:
    one_way_simulation(const one_way_plan& plan,
                       uint64_t seed,
                       const decoder_options& options)
        : d_plan(plan),
          d_seed(seed),
          d_source(plan.book, plan.source_power, seed, 0),
          d_relay(from_source,
                  plan.at_relay,
                  plan.split,
                  plan.relay_power,
                  plan.delay,
                  options),
          d_destination(plan.split, plan.resolution, plan.vestigial, plan.delay, options),
          d_heard(plan.book->n())
    {
    }

    outcome run(uint64_t first, size_t count) override
    {
        const window blocks{ first, first + count };
        const uint64_t delay = d_plan.delay;
        const transmission &source = d_source.sent(), &relay = d_relay.sent();
        d_source.send(blocks.widened(delay, delay));
        hear({ { source, d_plan.gains.sr } },
             { d_seed, 0 },
             blocks.widened(delay, 0),
             d_heard,
             d_plan.at_relay.noise_variance);
        d_relay.forward(d_heard);
        hear({ { source, d_plan.gains.sd }, { relay, d_plan.gains.rd } },
             { d_seed, 1 },
             blocks.widened(0, delay),
             d_heard,
             1,
             delay);
        d_destination.decode(d_heard, blocks);

        outcome result{ { d_source.judge(d_destination.points(), blocks) },
                        { { "relay", 0 }, { "resolution", 0 }, { "vestigial", 0 } },
                        { { "source", source.energy(blocks) },
                          { "relay", relay.energy(blocks) } } };
        for (uint64_t block = blocks.first; block < blocks.end; block++) {
            if (!d_relay.decoded().agrees(source.points, block))
                result.stage_errors["relay"]++;
            else if (!d_destination.relayed().agrees(relay.points, block))
                result.stage_errors["resolution"]++;
            else if (d_source.failed(block))
                result.stage_errors["vestigial"]++;
        }
        return result;
    }

    digit_pair digits(int /*direction*/) const override { return d_source.judged(); }

private:
    one_way_plan d_plan;
    uint64_t d_seed;
    simulated_source d_source;
    simulated_relay d_relay;
    simulated_receiver d_destination;
    block_array<float> d_heard;
};

} // namespace

std::unique_ptr<simulation> simulation::link(const codebook::sptr& book,
                                             double gap_db,
                                             uint64_t seed,
                                             const decoder_options& options)
{
    const double power =
        total_power(link_bound_db(require_given("the codebook", book)->rate()), gap_db);
    return std::make_unique<link_simulation>(book, power, seed, options);
}

std::unique_ptr<simulation> simulation::one_way(const one_way_plan& plan,
                                                uint64_t seed,
                                                const decoder_options& options)
{
    if (!plan.fading.empty())
        return faded(plan, seed, options);
    if (plan.compression)
        return compressed(plan, seed, options);
    if (plan.decoding == decoding_order::backward)
        return backward(plan, seed, options);
    return std::make_unique<one_way_simulation>(plan, seed, options);
}

} // namespace gr::ldpcl
