// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/radio_probe.h"

#include "blocks/listening_block.h"

namespace gr::ldpcl {
namespace {

class radio_probe_impl final : public radio_probe, public listening_block
{
public:
    explicit radio_probe_impl(double sample_rate)
        : gr::block("radio_probe", ports<complex>(), ports<complex>()),
          listening_block(
              sample_rate, loop_probe::most_samples(), loop_probe::most_samples()),
          d_probe(sample_rate)
    {
    }

    std::vector<probe_result> results() const override
    {
        const std::lock_guard lock(state_mutex());
        return d_probe.results();
    }

    echo_model::sptr echo() const override
    {
        const std::lock_guard lock(state_mutex());
        return d_probe.echo();
    }

    bool finished() const override
    {
        const std::lock_guard lock(state_mutex());
        return d_probe.finished();
    }

private:
    void start_over() override { d_probe = loop_probe(clock().rate); }
    sample_window& samples() override { return d_probe.samples(); }
    void jump(int64_t index) override { d_probe.jump(index); }

    std::optional<size_t> step(void* out, uint64_t first) override
    {
        const auto parts = d_probe.step();
        if (!parts)
            return std::nullopt;
        split_first_send(*parts, clock(), *this, first);
        return write_bursts(*parts, &clock(), *this, first, static_cast<complex*>(out));
    }

    loop_probe d_probe;
};

} // namespace

std::shared_ptr<radio_probe> radio_probe::make(double sample_rate)
{
    return gnuradio::make_block_sptr<radio_probe_impl>(sample_rate);
}

} // namespace gr::ldpcl
