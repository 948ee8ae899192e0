// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/tunable_block.h"
#include "scheme/allocation.h"
#include "scheme/chain_decoder.h"

#include <gnuradio/ldpcl/backward_decoder.h>

#include <mutex>

namespace gr::ldpcl {
namespace {

class backward_decoder_impl final : public backward_decoder, public tunable_block
{
public:
    backward_decoder_impl(const codebook::sptr& book,
                          const chain_gains& gains,
                          int delay,
                          int chain,
                          const decoder_options& options,
                          int threads)
        : gr::block("backward_decoder", ports<float>(), ports<int32_t>()),
          tunable_block(require_given("the codebook", book)->n()),
          d_book(book),
          d_delay(require_within("the delay", delay, 1, max_delay)),
          d_chain(require_within("the chain", chain, 1, max_chain)),
          d_decoder(book->model(), d_delay, options, threads)
    {
        set_gains(gains.relay, gains.source);
        d_gains.noise_variance = require_positive("noise_variance", gains.noise_variance);
        set_output_multiple(static_cast<int>(d_chain * n()));
        set_relative_rate(d_chain, period());
        // Each chain that waits fills one SIMD lane.
        const size_t chains = std::clamp<size_t>((1 << 21) / (period() * n()), 1, 64);
        widen_inputs(static_cast<int>(chains * period()));
        set_min_output_buffer(0, static_cast<long>((chains + 1) * d_chain * n()));
    }

    void set_gains(float relay_gain, float source_gain) override
    {
        require_positive("relay_gain", relay_gain);
        require_within("source_gain", source_gain, 0.0f, 1e30f);
        const std::lock_guard lock(d_mutex);
        d_gains.relay = relay_gain;
        d_gains.source = source_gain;
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        const size_t whole = period() * n();
        const bool takes_any = nitems_read(0) % whole > 0 || input_ends_within(whole);
        required[0] = static_cast<int>(takes_any ? n() : whole);
    }

private:
    size_t period() const { return d_chain + d_delay; }

    void tune(const std::vector<double>& values) override
    {
        set_gains(static_cast<float>(values.at(0)), static_cast<float>(values.at(1)));
    }

    uint64_t first_output(uint64_t first_input) const override
    {
        const size_t whole = period() * n();
        return (first_input + whole - 1) / whole * d_chain * n();
    }

    moved transfer(size_t items_in, size_t room) override
    {
        const size_t slots = items_in / n();
        if (const size_t past = nitems_read(0) / n() % period(); past > 0)
            return { std::min(slots, period() - past) * n(), 0 }; // joined in mid-chain
        if (slots >= period()) {
            const size_t chains = std::min(slots / period(), room / (d_chain * n()));
            return decode(begin_blocks(chains * period()) / period(), d_chain);
        }
        if (!input_ends_within(items_in))
            return { 0, 0 };
        begin_blocks(slots);
        return slots > d_delay ? decode(1, slots - d_delay) : moved{ slots * n(), 0 };
    }

    moved decode(size_t chains, size_t chain)
    {
        const size_t in = (chain + d_delay) * n(), out = chain * n();
        for (const tag_t& tag : tags_in(0, 0, chains * in))
            if (tag.offset % in < out)
                put_tag(0, tag.offset / in * out + tag.offset % in, tag);
        d_decoder.decode({ input<float>(), chains * in },
                         chain,
                         gains(),
                         { output<int32_t>(), chains * out });
        return { chains * in, chains * out };
    }

    chain_gains gains() const
    {
        const std::lock_guard lock(d_mutex);
        return d_gains;
    }

    codebook::sptr d_book;
    size_t d_delay, d_chain;
    chain_decoder d_decoder;
    mutable std::mutex d_mutex;
    chain_gains d_gains;
};

} // namespace

backward_decoder::sptr backward_decoder::make(const codebook::sptr& book,
                                              float relay_gain,
                                              float source_gain,
                                              int delay,
                                              int chain,
                                              float noise_variance,
                                              const decoder_options& options,
                                              int threads)
{
    return gnuradio::make_block_sptr<backward_decoder_impl>(
        book,
        chain_gains{ relay_gain, source_gain, noise_variance },
        delay,
        chain,
        options,
        threads);
}

} // namespace gr::ldpcl
