/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "scheme/sum_splitter.h"
#include "sim/nodes.h"

namespace gr::ldpcl {
namespace {

struct simulated_terminal {
    simulated_terminal(const two_way_plan& plan,
                       int side,
                       uint64_t seed,
                       const decoder_options& options)
        : source(plan.books[side], plan.source_powers[side], seed, side),
          receiver(plan.split,
                   plan.resolutions[side],
                   plan.vestigials[side],
                   plan.delay,
                   options)
    {
        receiver.codec().splitter.emplace(plan, side);
    }

    simulated_source source;
    simulated_receiver receiver;
};

class two_way_simulation final : public simulation
{
public:
    two_way_simulation(const two_way_plan& plan,
                       uint64_t seed,
                       const decoder_options& options)
        : d_plan(plan),
          d_seed(seed),
          d_terminals{ simulated_terminal(plan, 0, seed, options),
                       simulated_terminal(plan, 1, seed, options) },
          d_relay(from_both_ends,
                  plan.at_relay,
                  plan.split,
                  plan.relay_power,
                  plan.delay,
                  options),
          d_heard(plan.books[0]->n())
    {
    }

    outcome run(uint64_t first, size_t count) override
    {
        const window blocks{ first, first + count };
        const two_way_gains& h = d_plan.gains;
        for (simulated_terminal& terminal : d_terminals)
            terminal.source.send(blocks.widened(d_plan.delay, d_plan.delay));
        hear({ { sent(0), h.sr }, { sent(1), *h.dr } },
             { d_seed, 1 },
             blocks.widened(d_plan.delay, 0),
             d_heard);
        d_relay.forward(d_heard);

        outcome result;
        result.energy = { { "s1", sent(0).energy(blocks) },
                          { "s2", sent(1).energy(blocks) },
                          { "relay", d_relay.sent().energy(blocks) } };
        d_relay_failed.clear();
        for (uint64_t block = blocks.first; block < blocks.end; block++)
            d_relay_failed.push_back(!is_the_sum(block));
        result.stage_errors["relay"] =
            std::count(d_relay_failed.begin(), d_relay_failed.end(), true);

        hear({ { sent(0), h.sd }, { d_relay.sent(), h.rd } },
             { d_seed, 2 },
             blocks.widened(0, d_plan.delay),
             d_heard,
             1,
             d_plan.delay);
        receive(1, blocks, result);
        hear({ { d_relay.sent(), *h.rs }, { sent(1), *h.ds } },
             { d_seed, 0 },
             blocks.widened(0, d_plan.delay),
             d_heard,
             1,
             d_plan.delay);
        receive(0, blocks, result);
        return result;
    }

    digit_pair digits(int direction) const override
    {
        return d_terminals.at(direction).source.judged();
    }

private:
    const transmission& sent(int side) const { return d_terminals[side].source.sent(); }

    bool is_the_sum(uint64_t block) const
    {
        const int32_t *one = sent(0).points[block], *two = sent(1).points[block],
                      *sum = d_relay.decoded()[block];
        int32_t wrong = 0;
        for (size_t i = 0; i < d_heard.n(); i++)
            wrong |= sum[i] ^ (d_plan.weights[0] * one[i] + d_plan.weights[1] * two[i]);
        return wrong == 0;
    }

    void receive(int side, window blocks, outcome& result)
    {
        simulated_terminal& here = d_terminals[side];
        here.receiver.decode(d_heard, blocks, &sent(side).points);
        simulated_source& other = d_terminals[1 - side].source;
        result.directions.push_back(other.judge(here.receiver.points(), blocks));

        const std::string place = "_at_s" + std::to_string(side + 1);
        uint64_t &resolution = result.stage_errors["resolution" + place],
                 &vestigial = result.stage_errors["vestigial" + place];
        for (uint64_t block = blocks.first; block < blocks.end; block++) {
            if (d_relay_failed[block - blocks.first])
                continue;
            if (!here.receiver.relayed().agrees(d_relay.sent().points, block))
                resolution++;
            else if (other.failed(block))
                vestigial++;
        }
    }

    two_way_plan d_plan;
    uint64_t d_seed;
    std::array<simulated_terminal, 2> d_terminals;
    simulated_relay d_relay;
    block_array<float> d_heard;
    std::vector<bool> d_relay_failed;
};

} // namespace

std::unique_ptr<simulation> simulation::two_way(const two_way_plan& plan,
                                                uint64_t seed,
                                                const decoder_options& options)
{
    return std::make_unique<two_way_simulation>(plan, seed, options);
}

} // namespace gr::ldpcl
