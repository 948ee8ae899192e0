// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/blockwise.h"
#include "scheme/allocation.h"
#include "sim/error_counter.h"

#include <gnuradio/ldpcl/error_meter.h>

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
          d_bits(book->bits())
    {
        // As a sink it is offered its input times this, and 1 / n may round that to 0.
        set_relative_rate(1, 1);
        // The sent messages wait here for as long as the relay holds them back.
        widen_inputs(require_within("the delay", delay, 0, max_delay) +
                     2 * batch_blocks(book->n()));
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
        return static_cast<double>(counts.*errors) /
               static_cast<double>(std::max<uint64_t>(counts.blocks, 1) * per_block);
    }

    void process(size_t blocks) override
    {
        const std::lock_guard lock(d_mutex);
        for (size_t block = 0; block < blocks; block++) {
            const uint64_t before = d_counts.symbol_errors;
            d_counter.add(input<uint8_t>(0) + block * n(),
                          input<uint8_t>(1) + block * n(),
                          1,
                          d_counts);
            if (auto* out = output<float>())
                out[block] = static_cast<float>(d_counts.symbol_errors - before) /
                             static_cast<float>(n());
        }
    }

    error_counter d_counter;
    size_t d_bits;
    mutable std::mutex d_mutex;
    error_counts d_counts;
};

} // namespace

error_meter::sptr error_meter::make(const codebook::sptr& book, int delay)
{
    return gnuradio::make_block_sptr<error_meter_impl>(book, delay);
}

} // namespace gr::ldpcl
