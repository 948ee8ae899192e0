// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/listening_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>

namespace gr::ldpcl {

listening_block::listening_block(double sample_rate, int step_size, int period)
    : d_clock{ {}, sample_rate }, d_step_size(step_size)
{
    set_output_multiple(step_size);
    set_relative_rate(step_size, period);
    set_min_output_buffer(0, long{ buffered } * step_size);
    set_tag_propagation_policy(TPP_DONT);
}

void listening_block::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    const bool ended = unread_at_end(*this, 0) == 0;
    const std::lock_guard lock(d_mutex);
    std::fill(required.begin(), required.end(), 0);
    required[0] = ended && drain() ? 0 : 1;
}

void listening_block::begin_stream()
{
    const std::lock_guard lock(d_mutex);
    if (flowgraph() != 0) // a first start finds all as it was built
        start_over();
    d_clock.epoch = {};
    d_anchored = false;
    d_dc = {};
    d_pace = {};
    d_overflows = 0;
}

// Where the clock was set, the samples keep their numbers, so no timer sees the step. If
// they were lost after all, a search finds the slots again.
void listening_block::obey(const tag_t& tag)
{
    if (tag.key == uhd().rx_rate && pmt::is_real(tag.value) &&
        pmt::to_double(tag.value) >= 1)
        d_clock.rate = pmt::to_double(tag.value);
    const auto time = tag.key == uhd().rx_time ? time_in(tag.value) : std::nullopt;
    if (!time)
        return;
    const int64_t next = samples().end();
    const double step = time->since(d_clock.time_of(next)) * d_clock.rate; // samples
    if (std::exchange(d_anchored, true)) {
        // Samples, of a time that only repeats the clock's.
        constexpr double rounding = 0.01;
        if (std::abs(step) < rounding)
            return;
        d_overflows++;
        d_pace.note_overflow();
        interrupt();
        if (step > -0.5 && step < longest_lapse * d_clock.rate)
            jump(next + std::llround(step));
    }
    // After an overflow an RFNoC radio's samples fall between the old ones.
    d_clock.epoch = time->after(-static_cast<double>(samples().end()) / d_clock.rate);
}

// noutput_items is the least room of any output, and the samples' is often short.
span<uint8_t> listening_block::byte_room(const gr_vector_void_star& out) const
{
    if (out.size() < 2)
        return {};
    const buffer_sptr buffer = detail()->output(1);
    const gr::thread::scoped_lock lock(*buffer->mutex());
    return { static_cast<uint8_t*>(out[1]),
             static_cast<size_t>(buffer->space_available()) };
}

int listening_block::general_work(int noutput_items,
                                  gr_vector_int& available,
                                  gr_vector_const_void_star& in,
                                  gr_vector_void_star& out)
{
    await_turn();
    std::unique_lock lock(d_mutex);
    if (is_done())
        return WORK_DONE;
    if (const size_t offered = in.size() > 1 ? available[1] : 0; in.size() > 1)
        consume(
            1,
            static_cast<int>(take_bytes({ static_cast<const uint8_t*>(in[1]), offered },
                                        unread_at_end(*this, 1) == offered)));
    const size_t count = available[0], item = output_signature()->sizeof_stream_item(0);
    const auto started = std::chrono::steady_clock::now();
    size_t fed = d_fed_ahead, produced = 0;
    get_tags_in_window(d_tags, 0, fed, count); // they come in order
    auto tag = d_tags.begin();
    // Bytes leave after each step, so what a node confirms does not depend on how GNU
    // Radio has cut up its samples.
    span<uint8_t> room = byte_room(out);
    const size_t whole_room = room.size();
    const auto pass_bytes = [&] {
        room = room.subspan(room.empty() ? 0 : give_bytes(room));
    };
    pass_bytes();
    bool used_up = false;
    while (!used_up && produced + d_step_size <= static_cast<size_t>(noutput_items) &&
           may_step()) {
        expect_samples(fed < count &&
                       (tag == d_tags.end() || tag->offset > nitems_read(0) + fed));
        const auto written = step(static_cast<char*>(out[0]) + produced * item,
                                  nitems_written(0) + produced);
        d_outbox.publish(lock);
        if (written) {
            produced += *written;
            pass_bytes();
        } else if (fed == count || is_done()) {
            used_up = true;
        } else {
            for (; tag != d_tags.end() && tag->offset <= nitems_read(0) + fed; ++tag)
                obey(*tag);
            const size_t end = tag != d_tags.end() ? tag->offset - nitems_read(0) : count;
            const size_t taken =
                samples().append(static_cast<const complex*>(in[0]) + fed, end - fed);
            d_dc.remove(samples(), taken);
            fed += taken;
        }
    }
    d_pace.add(std::chrono::steady_clock::now() - started, fed - d_fed_ahead);
    d_fed_ahead = used_up || fed == 0 ? 0 : 1;
    produce(0, static_cast<int>(produced));
    if (out.size() > 1)
        produce(1, static_cast<int>(whole_room - room.size()));
    consume(0, static_cast<int>(fed - d_fed_ahead));
    return WORK_CALLED_PRODUCE;
}

} // namespace gr::ldpcl
