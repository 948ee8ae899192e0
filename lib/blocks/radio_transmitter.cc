// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/checked_plans.h"
#include "blocks/source_block.h"
#include "frame/flush_timer.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/ldpcl/radio_transmitter.h>

namespace gr::ldpcl {
namespace {

// A receiver finishes a slot only once it has heard some way past it, and the emulated
// air moves in steps. So a flush takes these, besides the relay's D slots.
int flush_slots(const radio_plan& plan)
{
    constexpr int slots_past = 3, air_step = 8192; // the latter in samples
    return plan.delay + slots_past + air_step / plan.slot_length;
}

class radio_transmitter_impl final : public radio_transmitter, public source_block
{
public:
    radio_transmitter_impl(const radio_plan& plan, double idle_time, bool continuous)
        : gr::block("radio_transmitter", ports<int32_t>(), ports<complex>()),
          source_block(plan),
          d_timer(idle_time, flush_slots(plan), 1, continuous)
    {
    }

    void set_start_time(double seconds) override { start_at(seconds); }
    void set_flush_samples(int samples) override { flush_with(samples); }

    void set_clock(std::function<double()> now, double lead) override
    {
        require(!running(), "the clock must be set before the flowgraph starts");
        d_lead = require_within("the lead", lead, 1e-4, 10.0);
        d_now = std::move(now);
    }

    std::optional<double> end_time() const override { return sent_until(); }
    radio_status status() const override { return counted(); }

    // While it waits for input, the scheduler calls only this, so the timer ticks here.
    void forecast(int noutput_items, gr_vector_int& required) override
    {
        const size_t full = d_plan.slot_blocks * n(), waiting = unread_items(*this, 0);
        if (waiting < full && !input_ends_within(full - 1))
            d_timer.starve(waiting >= n());
        set_blkd_input_timer_value(d_timer.due() || is_paced() ? 1 : d_timer.sleep_ms());
        source_block::forecast(noutput_items, required);
    }

private:
    void begin_stream() override
    {
        source_block::begin_stream();
        d_timer.reset();
    }

    void resume() override
    {
        source_block::resume();
        d_last_now.reset();
    }

    bool is_paced() const { return d_now && d_clock; }

    //! Seconds until the radio has sent all that was written. If its clock has been set,
    //! a new burst follows it.
    double lead()
    {
        const double now = d_now(),
                     end = d_clock->time_of(d_node->bursts().end()).since({});
        const double before = std::exchange(d_last_now, now).value_or(now);
        if (now > before - longest_lapse && now < end + longest_lapse)
            return end - now;
        const double lead = std::max(end - before, d_lead);
        go_on_at(radio_time{}.after(now + lead));
        d_end_time = now + lead;
        return lead;
    }

    // Idle slots wait until they are needed, so that data does not queue behind them.
    bool is_due(size_t produced) override
    {
        if (is_paced())
            return lead() < d_lead;
        if (!d_timer.due())
            return false;
        const buffer_sptr out = detail()->output(0);
        const gr::thread::scoped_lock lock(*out->mutex());
        const auto unsent =
            static_cast<double>(out->bufsize() - out->space_available() + produced);
        // That wait for the radio: the flush timer's longest tick.
        constexpr double least_seconds = 4e-3;
        return unsent <
               std::max(least_seconds * d_plan.sample_rate, 2.0 * d_plan.slot_length);
    }

    size_t send_blocks(size_t waiting, moved& done) override
    {
        // Of the lead: a full slot may not be made in time.
        constexpr double short_lead = 0.25;
        // A radio drops what is late, so idle slots make up for lost time.
        const bool late = is_paced() && lead() < d_lead * short_lead;
        const size_t blocks = late ? 0 : std::min<size_t>(waiting, d_node->room());
        send(d_node->send({ input<int32_t>() + done.consumed, blocks * n() }), done);
        d_timer.sent(blocks > 0);
        return blocks;
    }

    flush_timer d_timer;
    std::function<double()> d_now;
    std::optional<double> d_last_now;
    double d_lead = 0;
};

} // namespace

radio_transmitter::sptr
radio_transmitter::make(const radio_plan& plan, double idle_time, bool continuous)
{
    return gnuradio::make_block_sptr<radio_transmitter_impl>(
        checked(plan), idle_time, continuous);
}

} // namespace gr::ldpcl
