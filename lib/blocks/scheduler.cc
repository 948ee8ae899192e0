// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/blockwise.h"
#include "relay/allocation.h"
#include "relay/delay_line.h"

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
          d_remaining(require_within("the delay", delay, 1, max_delay)),
          d_line(node == role::destination ? delay : 0, n()),
          d_discarded(n())
    {
        set_tag_propagation_policy(TPP_DONT);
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
        if (d_role == role::destination && d_remaining > 0) {
            const size_t blocks = std::min(d_remaining, items_in / n());
            for (size_t block = 0; block < blocks; block++)
                d_line.exchange(input<float>() + block * n(), d_discarded.data());
            d_remaining -= blocks;
            return { blocks * n(), 0 };
        }
        return blockwise::transfer(items_in, room);
    }

    void process(size_t blocks) override
    {
        std::copy_n(input<float>(), blocks * n(), output<float>());
        for (size_t at = 0; output<float>(1) != nullptr && at < blocks * n(); at += n())
            d_line.exchange(input<float>() + at, output<float>(1) + at);
    }

    role d_role;
    size_t d_remaining; // of the D blocks to add, or to hold back
    delay_line d_line;
    std::vector<float> d_discarded;
};

} // namespace

scheduler::sptr scheduler::make(const signal_set::sptr& signal, role node, int delay)
{
    return gnuradio::make_block_sptr<scheduler_impl>(signal, node, delay);
}

} // namespace gr::ldpcl
