// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/blockwise.h"
#include "blocks/checked_plans.h"
#include "blocks/uhd_contract.h"
#include "frame/flush_timer.h"
#include "node/source_node.h"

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

class radio_transmitter_impl final : public radio_transmitter, public blockwise
{
public:
    radio_transmitter_impl(const radio_plan& plan, double idle_time, bool continuous)
        : gr::block("radio_transmitter", ports<int32_t>(), ports<complex>()),
          blockwise(plan.book->n(), burst_maker::most_samples(plan.slot_length)),
          d_plan(plan),
          d_node(plan),
          d_timer(idle_time, flush_slots(plan), 1, continuous),
          d_tail(closing_slots())
    {
        constexpr long buffered = 32; // slots, which outlast a host's usual stall
        set_min_output_buffer(0, buffered * plan.slot_length);
        widen_inputs(2 * plan.slot_blocks);
    }

    void set_start_time(double seconds) override
    {
        require(!running(), "the start time must be set before the flowgraph starts");
        d_start =
            radio_time{}.after(require_within("the start time", seconds, 0.0, 1e12));
    }

    void set_clock(std::function<double()> now, double lead) override
    {
        require(!running(), "the clock must be set before the flowgraph starts");
        d_lead = require_within("the lead", lead, 1e-4, 10.0);
        d_now = std::move(now);
    }

    std::optional<double> end_time() const override
    {
        const double end = d_end_time;
        return end > 0 ? std::optional(end) : std::nullopt;
    }

    radio_status status() const override
    {
        radio_status all;
        all.slots = d_slots;
        all.blocks = d_blocks;
        all.ended = d_tail == 0;
        all.waveform = d_plan.waveform;
        d_reports.describe(all);
        return all;
    }

    // While it waits for input, the scheduler calls only this, so the timer ticks here.
    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        const size_t full = d_plan.slot_blocks * n(), waiting = unread_items(*this, 0);
        const bool ending = input_ends_within(full - 1);
        if (waiting < full && !ending)
            d_timer.starve(waiting >= n());
        set_blkd_input_timer_value(d_timer.due() || is_paced() ? 1 : d_timer.sleep_ms());
        const bool goes_on = ending
                                 ? d_tail > 0 || waiting >= n()
                                 : !d_node->has_opened() || (waiting < full && is_due(0));
        required[0] = goes_on ? 0 : static_cast<int>(ending ? n() : full);
    }

private:
    uint64_t closing_slots() const { return source_schedule(d_plan).closing; }

    void begin_stream() override
    {
        d_slots = d_blocks = 0;
        d_tail = closing_slots();
        d_reports.clear();
        d_timer.reset();
        d_end_time = 0;
        d_clock.reset(); // a start time serves one run
        d_node.emplace(d_plan);
    }

    void resume() override
    {
        if (const auto start = std::exchange(d_start, std::nullopt))
            go_on_at(*start);
        d_last_now.reset();
    }

    void go_on_at(radio_time time)
    {
        burst_maker& bursts = d_node->bursts();
        // What is left of an open burst goes out first.
        const auto sent = static_cast<double>(
            bursts.end() + (bursts.is_open() ? burst_padding::tail : 0));
        d_clock = { time.after(-sent / d_plan.sample_rate), d_plan.sample_rate };
        bursts.interrupt();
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

    //! Whether a slot must go, full or not, after \p produced samples in this call. Idle
    //! slots wait until they are needed, so that data does not queue behind them.
    bool is_due(size_t produced)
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

    moved transfer(size_t items_in, size_t room) override
    {
        const bool ending = input_ends_within(items_in);
        if (items_in >= n()) // a rewound input goes on
            d_tail = closing_slots();
        moved done{ 0, 0 };
        while (done.produced + output_multiple() <= room && d_tail > 0) {
            const size_t waiting = (items_in - done.consumed) / n();
            if (d_node->has_opened() && waiting == 0 && ending) {
                send(d_node->send_end(), done);
                if (--d_tail == 0)
                    send(d_node->bursts().close(), done);
                continue;
            }
            if (d_node->has_opened() &&
                waiting < static_cast<size_t>(d_plan.slot_blocks) && !ending &&
                !is_due(done.produced))
                break;
            // Of the lead: a full slot may not be made in time.
            constexpr double short_lead = 0.25;
            // A radio drops what is late, so idle slots make up for lost time.
            const bool late = is_paced() && lead() < d_lead * short_lead;
            const size_t blocks = late ? 0 : std::min<size_t>(waiting, d_node->room());
            send(d_node->send({ input<int32_t>() + done.consumed, blocks * n() }), done);
            d_timer.sent(blocks > 0);
            done.consumed += blocks * n();
            d_blocks += blocks;
        }
        d_slots = d_node->slots();
        if (d_clock)
            d_end_time = d_clock->time_of(d_node->bursts().end()).since({});
        return done;
    }

    void send(const burst_parts& parts, moved& done)
    {
        done.produced += write_bursts(parts,
                                      d_clock ? &*d_clock : nullptr,
                                      *this,
                                      nitems_written(0) + done.produced,
                                      output<complex>() + done.produced);
    }

    radio_plan d_plan;
    std::optional<source_node> d_node;
    flush_timer d_timer;
    std::optional<radio_time> d_start; // for the next start
    std::optional<sample_clock> d_clock;
    std::function<double()> d_now;
    std::optional<double> d_last_now;
    double d_lead = 0;
    std::atomic<uint64_t> d_tail, d_slots = 0, d_blocks = 0;
    std::atomic<double> d_end_time = 0;
    mutable sink_reports d_reports{ *this, {} };
};

} // namespace

radio_transmitter::sptr
radio_transmitter::make(const radio_plan& plan, double idle_time, bool continuous)
{
    return gnuradio::make_block_sptr<radio_transmitter_impl>(
        checked(plan), idle_time, continuous);
}

} // namespace gr::ldpcl
