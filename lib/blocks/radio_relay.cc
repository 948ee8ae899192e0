// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/checked_plans.h"
#include "blocks/modem_block.h"
#include "node/link_relay_modem.h"
#include "node/two_way_relay_modem.h"

#include <gnuradio/ldpcl/radio_relay.h>

namespace gr::ldpcl {
namespace {

class radio_relay_impl final : public radio_relay, public modem_block
{
public:
    using maker = std::function<std::unique_ptr<relaying_modem>()>;

    radio_relay_impl(const radio_plan& plan, bool adaptive, maker make_modem)
        : gr::block("radio_relay", ports<complex>(), ports<complex>()),
          modem_block(plan.sample_rate,
                      burst_maker::most_samples(longest_slot(plan)),
                      longest_slot(plan)),
          d_make_modem(std::move(make_modem)),
          d_modem(d_make_modem()),
          d_reports(*this, { plan.delay, plan.slot_length / plan.sample_rate, adaptive })
    {
        // It writes D slots ahead, and a radio's own buffer may hold far fewer.
        set_min_output_buffer(0, 2L * (plan.delay + 8) * longest_slot(plan));
        buffer_slots(std::max(plan.delay, 32), plan.slot_length);
    }

    std::optional<double> end_time() const override
    {
        const std::lock_guard lock(state_mutex());
        const int64_t end = d_modem->sent_until();
        return end > 0 ? std::optional(clock().time_of(end).since({})) : std::nullopt;
    }

    radio_status status() const override { return locked_status(); }

private:
    radio_status modem_status() const override
    {
        radio_status all = d_modem->status(clock().rate);
        d_reports.describe(all);
        return all;
    }

    void start_over() override
    {
        d_modem = d_make_modem();
        d_reports.clear();
    }

    sample_window& samples() override { return d_modem->samples(); }
    void jump(int64_t index) override { d_modem->jump(index); }
    void interrupt() override { d_modem->interrupt(); }
    bool drain() override { return d_modem->drain(); }

    std::optional<size_t> step(void* out, uint64_t first) override
    {
        const auto parts = d_modem->step();
        warn_of(d_modem->reader().mismatch());
        show(d_modem->reader());
        if (!parts)
            return std::nullopt;
        return write_bursts(*parts, &clock(), *this, first, static_cast<complex*>(out));
    }

    maker d_make_modem;
    std::unique_ptr<relaying_modem> d_modem;
    mutable sink_reports d_reports;
};

} // namespace

radio_relay::sptr radio_relay::make(const radio_plan& plan, int loop_delay)
{
    const radio_plan slots = checked(plan);
    return gnuradio::make_block_sptr<radio_relay_impl>(
        slots, false, [=] { return std::make_unique<relay_modem>(slots, loop_delay); });
}

radio_relay::sptr radio_relay::make(const link_plan& plan, int loop_delay)
{
    const link_plan link = checked(plan);
    return gnuradio::make_block_sptr<radio_relay_impl>(
        radio_plan_of(link), true, [=]() -> std::unique_ptr<relaying_modem> {
            if (link.mode == link_mode::turns)
                return std::make_unique<link_relay_modem>(link, loop_delay);
            return std::make_unique<two_way_relay_modem>(link, loop_delay);
        });
}

} // namespace gr::ldpcl
