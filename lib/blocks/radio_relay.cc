// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/checked_plans.h"
#include "blocks/node_block.h"
#include "node/link_parts.h"
#include "node/relay_node.h"
#include "node/sum_relay_node.h"
#include <gnuradio/ldpcl/radio_relay.h>

namespace gr::ldpcl {
namespace {

class radio_relay_impl final : public radio_relay, public node_block
{
public:
    using maker = std::function<std::unique_ptr<radio_node>()>;

    radio_relay_impl(const radio_plan& plan, bool adaptive, maker make_node)
        : gr::block("radio_relay", ports<complex>(), ports<complex>()),
          node_block(
              plan.sample_rate,
              burst_maker::most_samples(longest_slot(plan.waveform, plan.book->n())),
              longest_slot(plan.waveform, plan.book->n())),
          d_make_node(std::move(make_node)),
          d_node(d_make_node()),
          d_reports(*this, { plan.delay, plan.slot_length / plan.sample_rate, adaptive })
    {
        buffer_output(longest_slot(plan.waveform, plan.book->n()), plan.delay);
        buffer_input(plan.slot_length, plan.delay);
    }

    std::optional<double> end_time() const override { return locked_end_time(); }
    radio_status status() const override { return locked_status(); }

private:
    radio_node& node() const override { return *d_node; }
    void describe_sink(radio_status& status) const override
    {
        d_reports.describe(status);
    }

    void start_over() override
    {
        d_node = d_make_node();
        d_reports.clear();
    }

    bool drain() override { return d_node->drain(); }

    std::optional<size_t> step(void* out, uint64_t first) override
    {
        if (d_reports.take_shift())
            d_node->interrupt();
        const auto parts = d_node->step();
        warn_of(d_node->mismatch());
        show();
        if (!parts)
            return std::nullopt;
        return write_bursts(*parts, &clock(), *this, first, static_cast<complex*>(out));
    }

    maker d_make_node;
    std::unique_ptr<radio_node> d_node;
    mutable sink_reports d_reports;
};

} // namespace

radio_relay::sptr radio_relay::make(const radio_plan& plan, int loop_delay, int threads)
{
    const radio_plan slots = checked(plan);
    return gnuradio::make_block_sptr<radio_relay_impl>(slots, false, [=] {
        return std::make_unique<relay_node>(slots, loop_delay, threads);
    });
}

radio_relay::sptr radio_relay::make(const link_plan& plan, int loop_delay, int threads)
{
    const mac_plan link = mac_plan_of(checked(plan));
    return gnuradio::make_block_sptr<radio_relay_impl>(
        radio_plan_of(link), true, [=]() -> std::unique_ptr<radio_node> {
            if (link.mode == link_mode::turns)
                return std::make_unique<relay_node>(link, loop_delay, threads);
            return std::make_unique<sum_relay_node>(link, loop_delay, threads);
        });
}

} // namespace gr::ldpcl
