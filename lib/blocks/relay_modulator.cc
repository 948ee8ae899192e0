// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/relay_modulator.h"

#include "blocks/blockwise.h"
#include "blocks/uhd_contract.h"
#include "blocks/word_screen.h"
#include "node/codec_table.h"

#include <bitset>

namespace gr::ldpcl {
namespace {

class relay_modulator final : public radio_modulator, public blockwise
{
public:
    explicit relay_modulator(const port_impl::sptr& port)
        : gr::block("radio_modulator", ports<float>(), ports<complex>()),
          blockwise(port->plan().book->n(),
                    burst_maker::most_samples(port->plan().slot_length)),
          d_port(port),
          d_plan(port->plan()),
          d_relay(*port->relay()),
          d_words(identify(*d_plan.split, d_plan.waveform)),
          d_enrolment(&d_relay.modulators),
          d_reports(*this, { d_plan.delay, d_plan.slot_length / d_plan.sample_rate })
    {
        // A radio's own buffer may hold far fewer than D slots.
        set_min_output_buffer(0, 2 * port->buffered_slots() * d_plan.slot_length);
        widen_inputs(std::max(port->lag(), batch_blocks(d_plan.book->n()) / 2));
        constexpr int tick_ms = 10; // a cue can become overdue while no input comes
        set_blkd_input_timer_value(tick_ms);
    }

    void set_start_time(double /*seconds*/) override
    {
        refuse("a relay has no start time: it sends on the source's timing");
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
        all.ended = d_ended;
        all.waveform = d_plan.waveform;
        d_reports.describe(all);
        if (all.advice.empty() && d_overdue > d_slots) {
            all.cause = "late";
            all.advice = overdue_advice();
        }
        return all;
    }

    // Without a cue it waits in work(), as the scheduler knows only of streams.
    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        const bool ending = unread_at_end(*this, 0) != SIZE_MAX;
        const uint64_t first = nitems_read(0);
        const size_t unread = unread_items(*this, 0);
        const auto turn = d_relay.cues.front(blocks_in(first + unread));
        required[0] = 0;
        if (turn && !ending && awaits(*turn, first + unread))
            required[0] = static_cast<int>(
                start_of(turn->cue) > first ? n() - first % n() : end_of(*turn) - first);
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override
    {
        if (d_refused || (d_relay.cues.is_finished() && !d_relay.loop.bursts().is_open()))
            return WORK_DONE;
        d_relay.cues.await_cue();
        const bool ending = input_ends_within(available[0]);
        const span<const float> offered(static_cast<const float*>(in[0]), available[0]);
        const uint64_t first = nitems_read(0), end = first + offered.size();
        uint64_t next = first;
        size_t written = 0;
        const auto write = [&](const burst_parts& parts) {
            const size_t count = write_bursts(parts,
                                              &d_clock,
                                              *this,
                                              nitems_written(0),
                                              static_cast<complex*>(out[0]) + written);
            produce(0, static_cast<int>(count));
            written += count;
        };
        while (written + output_multiple() <= static_cast<size_t>(room)) {
            const auto turn = d_relay.cues.front(blocks_in(end));
            if (!turn) {
                if (d_relay.cues.is_finished())
                    write(d_relay.loop.bursts().close());
                break;
            }
            // Blocks before the cue's are for slots that the relay did not hear coming.
            const uint64_t start = start_of(turn->cue);
            next = std::max(next, std::min(start, end / n() * n()));
            if (!ending && awaits(*turn, end))
                break;
            const bool has_words =
                turn->cue.place >= 0 && turn->cue.where && next == start;
            const size_t count =
                has_words ? std::min(end - next, slot_samples()) / n() * n() : 0;
            write(answer(*turn, offered.subspan(next - first, count), next));
            next += count;
            d_relay.cues.pop(); // only now, as the emulated air goes on once it is gone
        }
        consume(0, static_cast<int>(next - first));
        warn_of_lateness();
        return WORK_CALLED_PRODUCE;
    }

private:
    uint64_t slot_samples() const { return d_plan.slot_blocks * n(); }
    int64_t blocks_in(uint64_t samples) const
    {
        return static_cast<int64_t>(samples / n());
    }
    uint64_t start_of(const relay_cue& cue) const
    {
        return std::max<int64_t>(cue.place, 0) * slot_samples();
    }
    uint64_t end_of(const cue_queue::turn& turn) const
    {
        return start_of(turn.cue) + turn.coming * n();
    }

    //! Whether blocks past sample \p end of the input are wanted for the turn.
    bool awaits(const cue_queue::turn& turn, uint64_t end) const
    {
        return turn.coming > 0 && !turn.overdue && end < end_of(turn);
    }

    burst_parts
    answer(const cue_queue::turn& turn, span<const float> words, uint64_t first)
    {
        const relay_cue& cue = turn.cue;
        burst_maker& bursts = d_relay.loop.bursts();
        d_overdue += turn.overdue ? 1 : 0;
        if (!cue.where || turn.overdue)
            return bursts.close();
        d_clock = cue.clock;
        if (std::exchange(d_clock_steps, cue.clock_steps) != cue.clock_steps ||
            d_reports.take_shift())
            bursts.interrupt();

        control what = cue.what;
        what.delay = d_plan.delay;
        what.words = d_words;
        what.blocks = d_screen.usable(words, n(), first);
        what.holds = what.blocks != 0 ? content::word : what.holds;
        std::copy_n(words.data(), words.size(), d_relay.loop.words().data());
        burst_parts parts = d_relay.loop.with(
            [&](auto& /*echo*/, auto& sender) { return sender.send(what, *cue.where); });
        d_slots++;
        d_fed_slots += words.empty() ? 0 : 1;
        d_blocks += std::bitset<slot_layout::most_blocks>(what.blocks).count();
        d_ended = what.holds == content::end;
        d_end_time = d_clock.time_of(bursts.end() + burst_padding::tail).since({});
        return parts;
    }

    std::string overdue_advice() const
    {
        return fmt::format(
            "the relay's blocks come after their time on the air, and are "
            "dropped: they must lag what it hears by {} blocks (D = {} slots "
            "of {}), and the host must keep up",
            d_port->lag(),
            d_plan.delay,
            d_plan.slot_blocks);
    }

    // By the time that it has sent twice D slots, it has seen the whole lag.
    void warn_of_lateness()
    {
        if (d_warned)
            return;
        const int64_t lag = d_relay.cues.lag();
        std::string cause;
        if (d_overdue > 0)
            cause = overdue_advice();
        else if (d_fed_slots > 2 * d_plan.delay && lag < d_port->lag())
            cause = fmt::format(
                "the relay's blocks lag what it hears by only {} blocks, and "
                "may reach the radio late: the plan's lag is {} (D = {} slots "
                "of {})",
                lag,
                d_port->lag(),
                d_plan.delay,
                d_plan.slot_blocks);
        else
            cause = status().advice;
        d_warned = !cause.empty();
        if (d_warned)
            d_logger->warn("{:s}", cause);
    }

    bool writes_slots() const override { return false; }
    uint64_t first_output(uint64_t /*first_input*/) const override { return 0; }

    void begin_stream() override
    {
        d_slots = d_blocks = d_overdue = d_clock_steps = 0;
        d_fed_slots = 0;
        d_ended = d_warned = false;
        d_end_time = 0;
        d_reports.clear();
    }

    void prepare_to_start() override { d_enrolment.set(true); }

    void resume() override
    {
        d_refused = d_relay.synchronisers != 1 || d_relay.modulators != 1;
        if (d_relay.synchronisers == 0)
            d_logger->error("a relay sends on the timing that it hears: its port needs a "
                            "radio_synchroniser in this flowgraph");
        else if (d_relay.modulators > 1)
            d_logger->error("a relay's port can have only one radio_modulator");
        d_relay.cues.set_taken(!d_refused);
    }

    void pause(bool finished) override
    {
        blockwise::pause(finished);
        d_enrolment.set(false);
        if (finished)
            d_relay.cues.set_taken(false);
    }

    port_impl::sptr d_port;
    const radio_plan& d_plan;
    port_impl::relay_state& d_relay;
    word_id d_words;
    enrolment d_enrolment;
    word_screen d_screen{ *d_logger };
    sample_clock d_clock;
    uint64_t d_clock_steps = 0;
    int d_fed_slots = 0;
    bool d_refused = false, d_warned = false;
    std::atomic<uint64_t> d_slots = 0, d_blocks = 0, d_overdue = 0;
    std::atomic<bool> d_ended = false;
    std::atomic<double> d_end_time = 0;
    mutable sink_reports d_reports;
};

} // namespace

radio_modulator::sptr make_relay_modulator(const port_impl::sptr& port)
{
    return gnuradio::make_block_sptr<relay_modulator>(port);
}

} // namespace gr::ldpcl
