// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/require.h"
#include "code/code_impl.h"
#include "scheme/block_fading.h"
#include "scheme/gray_pam.h"
#include "sim/nodes.h"

#include <numeric>
#include <utility>

namespace gr::ldpcl {
namespace {

const bicm_plan& checked_bicm(const bicm_plan& plan)
{
    std::vector<int> all(require_given("the code", plan.code)->n()),
        sorted = plan.columns;
    std::iota(all.begin(), all.end(), 0);
    std::sort(sorted.begin(), sorted.end());
    require(sorted == all && plan.symbol_bits > 0 && all.size() % plan.symbol_bits == 0,
            "the symbols must hold each of the code's {} columns once",
            all.size());
    return plan;
}

class bicm_simulation final : public simulation, private decoding_job
{
public:
    bicm_simulation(const bicm_plan& plan, uint64_t seed, const decoder_options& options)
        : d_plan(checked_bicm(plan)),
          d_seed(seed),
          d_n(plan.columns.size() / plan.symbol_bits),
          d_amplitude(static_cast<float>(std::pow(10, plan.power_db / 20))),
          d_fading(plan.fading),
          d_pam(plan.symbol_bits),
          d_encoder(impl(*plan.code)),
          d_decoder(binary_decoder::make(impl(*plan.code).matrix(), options)),
          d_information(plan.code->information_columns()),
          d_sent(d_information.size()),
          d_decoded(d_information.size()),
          d_heard(d_n),
          d_word(plan.columns.size()),
          d_ordered(plan.columns.size()),
          d_symbols(d_n),
          d_llrs(plan.symbol_bits)
    {
    }

    outcome run(uint64_t first, size_t count) override
    {
        const window blocks{ first, first + count };
        d_sent.cover(blocks);
        d_decoded.cover(blocks);
        d_heard.cover(blocks);
        double energy = 0;
        for (uint64_t block = blocks.first; block < blocks.end; block++)
            energy += send(block);
        d_decoder->decode(count, *this);
        error_counts counts;
        for (uint64_t block = blocks.first; block < blocks.end; block++)
            judge(block, counts);
        return { { counts },
                 { { "decoder", counts.block_errors } },
                 { { "source", energy } } };
    }

    //! They are bits here.
    digit_pair digits(int /*direction*/) const override
    {
        const window blocks = d_sent.blocks();
        return { { d_sent[blocks.first], d_sent[blocks.end] },
                 { d_decoded[blocks.first], d_decoded[blocks.end] } };
    }

private:
    // The noise and the fades are those that the lattice code meets.
    float fade_of(uint64_t block) const
    {
        return d_fading.amplitude(d_seed, 0, 0, block);
    }

    //! Returns the energy.
    double send(uint64_t block)
    {
        random_bits random(d_seed, 0, block);
        std::generate_n(d_sent[block], d_sent.n(), [&] { return random() >> 63; });
        d_encoder.encode(d_sent[block], d_word.data());
        for (size_t place = 0; place < d_word.size(); place++)
            d_ordered[place] = d_word[d_plan.columns[place]];
        for (size_t i = 0; i < d_n; i++)
            d_symbols[i] = d_amplitude * d_pam.symbol(&d_ordered[i * d_pam.bits()]);
        draw_noise({ d_seed, 0 }, block, 1, d_heard[block], d_n);
        superpose(d_symbols.data(), fade_of(block), d_heard[block], d_n);
        return energy_of(d_symbols.data(), d_n);
    }

    const float* llr(size_t index, float* scratch) override
    {
        const uint64_t block = d_heard.blocks().first + index;
        const float gain = d_amplitude * fade_of(block);
        const int* column = d_plan.columns.data();
        for (size_t i = 0; i < d_n; i++) {
            d_pam.demap(d_heard[block][i], gain, d_llrs.data());
            for (const float one : d_llrs)
                scratch[*column++] = one;
        }
        return scratch;
    }

    void finish(size_t index, const uint8_t* bits, decode_status /*status*/) override
    {
        std::transform(d_information.begin(),
                       d_information.end(),
                       d_decoded[d_heard.blocks().first + index],
                       [bits](int column) { return bits[column]; });
    }

    void judge(uint64_t block, error_counts& counts) const
    {
        uint64_t symbols = 0, bits = 0;
        for (size_t bit = 0, last_wrong = d_n; bit < d_sent.n(); bit++)
            if (d_sent[block][bit] != d_decoded[block][bit]) {
                const size_t digit = bit * d_n / d_sent.n();
                symbols += std::exchange(last_wrong, digit) != digit ? 1 : 0;
                bits++;
            }
        counts.blocks++;
        add_block_errors(symbols, bits, counts);
    }

    bicm_plan d_plan;
    uint64_t d_seed;
    size_t d_n;
    float d_amplitude;
    block_fading d_fading;
    gray_pam d_pam;
    word_encoder d_encoder;
    std::unique_ptr<binary_decoder> d_decoder;
    std::vector<int> d_information;
    block_array<uint8_t> d_sent, d_decoded;
    block_array<float> d_heard;
    std::vector<uint8_t> d_word, d_ordered;
    std::vector<float> d_symbols, d_llrs;
};

} // namespace

std::unique_ptr<simulation>
simulation::of_bicm(const bicm_plan& plan, uint64_t seed, const decoder_options& options)
{
    return std::make_unique<bicm_simulation>(plan, seed, options);
}

} // namespace gr::ldpcl
