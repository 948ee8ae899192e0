// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/tunable_block.h"
#include "lattice/signal_model.h"
#include "scheme/allocation.h"
#include "scheme/delay_line.h"
#include "sim/channel.h"

#include <gnuradio/ldpcl/canceller.h>

namespace gr::ldpcl {
namespace {

// The delay is inside so that both inputs are read in step. With a separate delay block
// this one would finish first, and GNU Radio would stop the decoder D blocks early.
class canceller_impl final : public canceller, public tunable_block
{
public:
    canceller_impl(const signal_set::sptr& signal, float gain, int delay)
        : gr::block("canceller",
                    io_signature::make2(2, 2, sizeof(float), sizeof(int32_t)),
                    ports<float>()),
          tunable_block(require_given("the signal set", signal)->n()),
          d_signal(signal),
          d_line(require_within("the delay", delay, 0, max_delay), n()),
          d_negated(n())
    {
        set_gain(gain);
    }

    void set_gain(float gain) override
    {
        d_gain = require_within("gain", gain, -1e15f, 1e15f);
    }

private:
    void tune(const std::vector<double>& values) override
    {
        set_gain(static_cast<float>(values.at(0)));
    }

    void realign() override
    {
        tunable_block::realign();
        d_line.clear();
    }

    bool passes_tags(int port) const override { return port == 0; }

    void process(size_t blocks) override
    {
        for (size_t at = 0; at < blocks * n(); at += n()) {
            d_signal->model().modulate(
                input<int32_t>(1) + at, -d_gain, nullptr, d_negated.data(), 1);
            d_line.exchange(d_negated.data(), output<float>() + at);
            superpose(input<float>(0) + at, 1, output<float>() + at, n());
        }
    }

    signal_set::sptr d_signal;
    delay_line d_line;
    std::vector<float> d_negated;
    std::atomic<float> d_gain = 1;
};

} // namespace

canceller::sptr canceller::make(const signal_set::sptr& signal, float gain, int delay)
{
    return gnuradio::make_block_sptr<canceller_impl>(signal, gain, delay);
}

} // namespace gr::ldpcl
