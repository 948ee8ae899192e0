// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/blockwise.h"
#include "scheme/allocation.h"
#include "scheme/chain_decoder.h"
#include "scheme/delay_line.h"

#include <gnuradio/ldpcl/scheduler.h>

namespace gr::ldpcl {
namespace {

class scheduler_impl final : public scheduler, public blockwise
{
public:
    scheduler_impl(const signal_set::sptr& signal, role node, int delay)
        : gr::block("scheduler",
                    ports<float>(),
                    ports<float>(1, node == role::destination ? 2 : 1)),
          blockwise(require_given("the signal set", signal)->n()),
          d_role(node),
          d_delay(require_within("the delay", delay, 1, max_delay)),
          d_remaining(d_delay),
          d_line(node == role::destination ? delay : 0, n()),
          d_discarded(n())
    {
        if (node == role::relay) // the first words wait here while the silence goes out
            widen_inputs(delay);
    }

    void forecast(int noutput_items, gr_vector_int& required) override
    {
        blockwise::forecast(noutput_items, required);
        if (silence_is_due())
            required[0] = 0;
    }

private:
    void realign() override { d_remaining = d_delay; }

    bool passes_tags(int /*port*/) const override { return d_role != role::destination; }

    bool silence_is_due() const
    {
        return d_remaining > 0 && (d_role == role::relay || (d_role == role::source &&
                                                             input_ends_within(n() - 1)));
    }

    moved transfer(size_t items_in, size_t room) override
    {
        if (silence_is_due()) {
            const size_t blocks = std::min(d_remaining, room / n());
            std::fill_n(output<float>(), blocks * n(), 0.0f);
            d_remaining -= blocks;
            return { 0, blocks * n() };
        }
        if (d_role == role::source && items_in >= n()) // a rewound input goes on
            d_remaining = d_delay;
        if (d_role != role::destination)
            return blockwise::transfer(items_in, room);
        const size_t held = d_delay - d_remaining;
        const moved done =
            d_remaining > 0 ? hold_back(items_in) : blockwise::transfer(items_in, room);
        for (const tag_t& tag :
             tags_in(0, 0, done.consumed)) { // each stays on its sample
            if (done.produced > 0)
                put_tag(0, tag.offset, tag);
            if (output<float>(1) != nullptr)
                put_tag(1, tag.offset + held * n(), tag);
        }
        return done;
    }

    moved hold_back(size_t items_in)
    {
        const size_t blocks = std::min(d_remaining, items_in / n());
        for (size_t block = 0; block < blocks; block++)
            d_line.exchange(input<float>() + block * n(), d_discarded.data());
        d_remaining -= blocks;
        return { blocks * n(), 0 };
    }

    void process(size_t blocks) override
    {
        std::copy_n(input<float>(), blocks * n(), output<float>());
        for (size_t at = 0; output<float>(1) != nullptr && at < blocks * n(); at += n())
            d_line.exchange(input<float>() + at, output<float>(1) + at);
    }

    role d_role;
    size_t d_delay;
    size_t d_remaining; // of the D blocks to add, or to hold back
    delay_line d_line;
    std::vector<float> d_discarded;
};

//! A slot's place in its chain follows from the count of samples, so pauses cannot shift
//! it.
class chain_scheduler final : public scheduler, public blockwise
{
public:
    chain_scheduler(const signal_set::sptr& signal, role node, int delay, int chain)
        : gr::block("scheduler", ports<float>(), ports<float>()),
          blockwise(require_given("the signal set", signal)->n()),
          d_is_source(node == role::source),
          d_delay(require_within("the delay", delay, 1, max_delay)),
          d_chain(chain),
          d_line(d_is_source ? 0 : d_delay, n())
    {
        require(node != role::destination,
                "a destination's scheduler takes no chain: use a backward_decoder");
    }

    void forecast(int noutput_items, gr_vector_int& required) override
    {
        blockwise::forecast(noutput_items, required);
        if (silence_is_due())
            required[0] = 0;
    }

private:
    void realign() override
    {
        d_owed = 0;
        d_line.clear();
    }

    uint64_t first_output(uint64_t first_input) const override
    {
        const uint64_t block = (first_input + n() - 1) / n();
        return (block + (d_is_source ? block / d_chain * d_delay : 0)) * n();
    }

    //! Of the slot that goes out after \p ahead more.
    size_t place(size_t ahead = 0)
    {
        return (nitems_written(0) / n() + ahead) % (d_chain + d_delay);
    }

    bool silence_is_due()
    {
        return d_owed > 0 && (place() >= d_chain || input_ends_within(n() - 1));
    }

    moved transfer(size_t items_in, size_t room) override
    {
        const size_t most = std::min(items_in, room) / n();
        if (!d_is_source)
            return lag(most);
        if (silence_is_due()) {
            const size_t blocks = std::min(d_owed, room / n());
            d_owed -= blocks;
            return silence(blocks);
        }
        if (place() >= d_chain) // a rewound input goes on after a short chain
            return silence(std::min<size_t>(most, 1));
        if (most > 0)
            d_owed = d_delay;
        return blockwise::transfer(std::min(most, d_chain - place()) * n(), room);
    }

    moved silence(size_t blocks)
    {
        std::fill_n(output<float>(), blocks * n(), 0.0f);
        return { 0, blocks * n() };
    }

    moved lag(size_t blocks)
    {
        for (const tag_t& tag : tags_in(0, 0, blocks * n()))
            if (place(tag.offset / n()) < d_chain)
                put_tag(0, tag.offset + d_delay * n(), tag);
        for (size_t block = 0; block < blocks; block++) {
            float* const out = output<float>() + block * n();
            d_line.exchange(input<float>() + block * n(), out);
            if (place(block) < d_delay)
                std::fill_n(out, n(), 0.0f);
        }
        return { blocks * n(), blocks * n() };
    }

    void process(size_t blocks) override
    {
        std::copy_n(input<float>(), blocks * n(), output<float>());
    }

    bool d_is_source;
    size_t d_delay, d_chain;
    size_t d_owed = 0; // silent slots that the source's chain still needs
    delay_line d_line;
};

} // namespace

scheduler::sptr
scheduler::make(const signal_set::sptr& signal, role node, int delay, int chain)
{
    if (require_within("the chain", chain, 0, max_chain) > 0)
        return gnuradio::make_block_sptr<chain_scheduler>(signal, node, delay, chain);
    return gnuradio::make_block_sptr<scheduler_impl>(signal, node, delay);
}

} // namespace gr::ldpcl
