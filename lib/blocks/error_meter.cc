// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/blockwise.h"
#include "scheme/allocation.h"
#include "sim/error_counter.h"

#include <gnuradio/ldpcl/error_meter.h>

#include <chrono>
#include <deque>
#include <limits>
#include <mutex>

namespace gr::ldpcl {
namespace {

class error_meter_impl final : public error_meter, public blockwise
{
public:
    error_meter_impl(const codebook::sptr& book, int delay)
        : gr::block("error_meter", ports<uint8_t>(2), ports<float>(0, 1)),
          blockwise(require_given("the codebook", book)->n(), 1),
          d_counter(book),
          d_bits(book->bits()),
          d_room(require_within("the delay", delay, 0, max_delay) +
                 2 * batch_blocks(book->n()))
    {
        // As a sink it is offered its input times this, and 1 / n may round that to 0.
        set_relative_rate(1, 1);
        // The sent messages wait here for as long as the relay holds them back.
        widen_inputs(static_cast<int>(d_room));
    }

    // While decoded blocks fail to come, the sent ones would fill their buffer, and stop
    // the source that must go on for any to come again. So they are set aside.
    void forecast(int noutput_items, gr_vector_int& required) override
    {
        blockwise::forecast(noutput_items, required);
        const clock::time_point now = clock::now();
        if (unread_items(*this, 1) >= n() || unread_items(*this, 0) < d_room * n() ||
            unread_at_end(*this, 1) != SIZE_MAX)
            d_last_flow = now;
        constexpr std::chrono::milliseconds patience(200); // longer than a batch takes
        constexpr size_t most_bytes = 1 << 28;             // that are set aside
        d_is_jammed = now - d_last_flow > patience && d_aside.size() < most_bytes;
        if (d_is_jammed)
            required[1] = 0;
        constexpr std::chrono::seconds start_up(5); // of radios, and of a relay's lag
        if (now - d_resumed > start_up && has_waiting())
            warn_if_idle();
    }

    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override
    {
        if (std::exchange(d_is_jammed, false) && nitems_read(0) % n() == 0) {
            // One stays, or the scheduler would take the end of that input for the
            // block's.
            const size_t items = (available[0] / n() - 1) * n();
            const auto* const sent = static_cast<const uint8_t*>(in[0]);
            d_aside.insert(d_aside.end(), sent, sent + items);
            consume(0, static_cast<int>(items));
            return 0;
        }
        if (d_aside.empty())
            return blockwise::general_work(noutput_items, available, in, out);
        const size_t blocks = std::min({ d_aside.size() / n(),
                                         available[1] / n(),
                                         out.empty() ? SIZE_MAX : noutput_items });
        const auto end = d_aside.begin() + static_cast<ptrdiff_t>(blocks * n());
        const std::vector<uint8_t> sent(d_aside.begin(), end);
        d_aside.erase(d_aside.begin(), end);
        compare(sent.data(),
                static_cast<const uint8_t*>(in[1]),
                blocks,
                out.empty() ? nullptr : static_cast<float*>(out[0]));
        consume(1, static_cast<int>(blocks * n()));
        return static_cast<int>(blocks);
    }

    error_counts counts() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_counts;
    }

    double ser() const override
    {
        return rate(counts(), &error_counts::symbol_errors, n());
    }
    double ber() const override
    {
        return rate(counts(), &error_counts::bit_errors, d_bits);
    }
    double fer() const override { return rate(counts(), &error_counts::block_errors, 1); }

    void reset() override
    {
        const std::lock_guard lock(d_mutex);
        d_counts = {};
    }

private:
    static double
    rate(const error_counts& counts, uint64_t error_counts::*errors, size_t per_block)
    {
        if (counts.blocks == 0)
            return std::numeric_limits<double>::quiet_NaN();
        return static_cast<double>(counts.*errors) /
               static_cast<double>(counts.blocks * per_block);
    }

    using clock = std::chrono::steady_clock;

    void begin_stream() override { d_has_compared = d_warned = false; }
    void realign() override { d_aside.clear(); }
    void resume() override { d_resumed = d_last_flow = clock::now(); }

    // A pause may be the end too, as stop() ends a flowgraph that runs for ever.
    void pause(bool finished) override
    {
        blockwise::pause(finished);
        if (finished || has_waiting())
            warn_if_idle();
    }

    bool has_waiting() const
    {
        return unread_items(*this, 0) >= n() || unread_items(*this, 1) >= n();
    }

    void warn_if_idle()
    {
        if (!d_has_compared && !std::exchange(d_warned, true))
            d_logger->warn("it has compared nothing, so it has no error rate: no {:s} "
                           "block has come",
                           unread_items(*this, 1) >= n() ? "sent" : "decoded");
    }

    void process(size_t blocks) override
    {
        compare(input<uint8_t>(0), input<uint8_t>(1), blocks, output<float>());
    }

    void
    compare(const uint8_t* sent, const uint8_t* decoded, size_t blocks, float* shares)
    {
        const std::lock_guard lock(d_mutex);
        d_has_compared |= blocks > 0;
        for (size_t block = 0; block < blocks; block++) {
            const uint64_t before = d_counts.symbol_errors;
            d_counter.add(sent + block * n(), decoded + block * n(), 1, d_counts);
            if (shares != nullptr)
                shares[block] = static_cast<float>(d_counts.symbol_errors - before) /
                                static_cast<float>(n());
        }
    }

    error_counter d_counter;
    size_t d_bits;
    size_t d_room; // blocks that may wait at an input in the ordinary way
    std::deque<uint8_t> d_aside;
    clock::time_point d_resumed, d_last_flow;
    bool d_is_jammed = false;
    bool d_has_compared = false, d_warned = false;
    mutable std::mutex d_mutex;
    error_counts d_counts;
};

} // namespace

error_meter::sptr error_meter::make(const codebook::sptr& book, int delay)
{
    return gnuradio::make_block_sptr<error_meter_impl>(book, delay);
}

} // namespace gr::ldpcl
