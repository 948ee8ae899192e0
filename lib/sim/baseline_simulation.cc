// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/block_fading.h"
#include "scheme/chain_decoder.h"
#include "sim/nodes.h"

namespace gr::ldpcl {
namespace {

//! Copies of each block, added up by their SNRs, and then decoded together.
class combiner_stage
{
public:
    combiner_stage(const codebook::sptr& book, const decoder_options& options)
        : d_n(book->n()),
          d_decoder(book->model(), options),
          d_sums(d_n),
          d_variances(d_n),
          d_points(d_n)
    {
    }

    void begin(window blocks)
    {
        d_sums.cover(blocks);
        std::fill(d_sums[blocks.first], d_sums[blocks.end], 0);
        d_snrs.assign(blocks.size(), 1e-20f);
    }

    void add(uint64_t block, const std::vector<float>& heard, float gain, float variance)
    {
        superpose(heard.data(), gain / variance, d_sums[block], d_n);
        d_snrs[block - d_sums.blocks().first] += gain * gain / variance;
    }

    const block_array<int32_t>& decode()
    {
        const window blocks = d_sums.blocks();
        d_variances.cover(blocks);
        d_points.cover(blocks);
        d_status.resize(blocks.size());
        for (uint64_t block = blocks.first; block < blocks.end; block++) {
            const float variance = 1 / d_snrs[block - blocks.first];
            std::for_each(
                d_sums[block], d_sums[block + 1], [=](float& x) { x *= variance; });
            std::fill_n(d_variances[block], d_n, variance);
        }
        d_decoder.decode({ d_sums[blocks.first], 1, 1, d_variances[blocks.first] },
                         blocks.size(),
                         d_points[blocks.first],
                         d_status.data());
        return d_points;
    }

    bool converged(uint64_t block) const
    {
        return d_status[block - d_sums.blocks().first].converged;
    }

private:
    size_t d_n;
    point_decoder d_decoder;
    block_array<float> d_sums, d_variances;
    block_array<int32_t> d_points;
    std::vector<float> d_snrs;
    std::vector<decode_status> d_status;
};

class baseline_simulation final : public simulation
{
public:
    baseline_simulation(const baseline_plan& plan,
                        uint64_t seed,
                        const decoder_options& options)
        : d_plan(plan),
          d_fading(plan.fading),
          d_seed(seed),
          d_n(plan.book->n()),
          d_source(plan.book, plan.source_power, seed, 0),
          d_relay(plan.book, options),
          d_destination(plan.book, options),
          d_limiter(*plan.book),
          d_heard(d_n),
          d_word(d_n),
          d_point(d_n)
    {
    }

    outcome run(uint64_t first, size_t count) override
    {
        const window blocks{ first, first + count };
        outcome result;
        d_source.send(blocks);
        result.energy["source"] = d_source.sent().energy(blocks);
        d_destination.begin(blocks);
        for (uint64_t block = blocks.first; block < blocks.end; block++)
            d_destination.add(block, d_heard, hear_source(block, direct), 1);
        if (d_plan.kind != baseline::direct)
            result.energy["relay"] = d_plan.kind == baseline::amplify
                                         ? amplify(blocks)
                                         : decode_and_forward(blocks);
        result.directions = { d_source.judge(d_destination.decode(), blocks) };
        result.stage_errors["decoder"] = result.directions[0].block_errors;
        return result;
    }

    digit_pair digits(int /*direction*/) const override { return d_source.judged(); }

private:
    enum link : uint8_t { direct, first_hop, second_hop }; // each has its own noise

    //! Fills d_heard, and returns the link's gain.
    float hear(const float* sent, uint64_t block, link which)
    {
        const one_way_gains& h = d_plan.gains;
        const float gain = static_cast<float>(std::array{ h.sd, h.sr, h.rd }[which]) *
                           d_fading.amplitude(d_seed, which, 0, block);
        draw_noise({ d_seed, which }, block, 1, d_heard.data(), d_n);
        superpose(sent, gain, d_heard.data(), d_n);
        return gain;
    }

    float hear_source(uint64_t block, link which)
    {
        return hear(d_source.sent().samples[block], block, which) *
               d_source.sent().amplitude;
    }

    //! Both return the relay's energy.
    double amplify(window blocks)
    {
        double energy = 0;
        for (uint64_t block = blocks.first; block < blocks.end; block++) {
            const float first = hear_source(block, first_hop);
            const auto scale =
                static_cast<float>(std::sqrt(d_plan.relay_power / (1 + first * first)));
            std::transform(d_heard.begin(), d_heard.end(), d_word.begin(), [=](float x) {
                return scale * x;
            });
            energy += energy_of(d_word.data(), d_n);
            const float second = scale * hear(d_word.data(), block, second_hop);
            d_destination.add(block, d_heard, first * second, 1 + second * second);
        }
        return energy;
    }

    double decode_and_forward(window blocks)
    {
        d_relay.begin(blocks);
        for (uint64_t block = blocks.first; block < blocks.end; block++)
            d_relay.add(block, d_heard, hear_source(block, first_hop), 1);
        const block_array<int32_t>& points = d_relay.decode();
        const auto amplitude = static_cast<float>(std::sqrt(d_plan.relay_power));
        double energy = 0;
        for (uint64_t block = blocks.first; block < blocks.end; block++) {
            d_limiter.limit({ points[block], d_n }, d_point);
            d_plan.book->model().modulate(d_point.data(),
                                          d_relay.converged(block) ? amplitude : 0,
                                          nullptr,
                                          d_word.data(),
                                          1);
            energy += energy_of(d_word.data(), d_n);
            const float gain = amplitude * hear(d_word.data(), block, second_hop);
            // Under half of the word's, as silence scatters less.
            constexpr float part = 3;
            // The destination tells silence by the energy.
            if (energy_of(d_heard.data(), d_n) / static_cast<float>(d_n) >
                1 + gain * gain / part)
                d_destination.add(block, d_heard, gain, 1);
        }
        return energy;
    }

    baseline_plan d_plan;
    block_fading d_fading;
    uint64_t d_seed;
    size_t d_n;
    simulated_source d_source;
    combiner_stage d_relay, d_destination;
    point_limiter d_limiter;
    std::vector<float> d_heard, d_word;
    std::vector<int32_t> d_point;
};

} // namespace

std::unique_ptr<simulation> simulation::of_baseline(const baseline_plan& plan,
                                                    uint64_t seed,
                                                    const decoder_options& options)
{
    return std::make_unique<baseline_simulation>(plan, seed, options);
}

} // namespace gr::ldpcl
