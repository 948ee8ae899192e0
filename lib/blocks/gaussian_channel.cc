// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/fading_blocks.h"
#include "blocks/tunable_block.h"
#include "scheme/block_fading.h"
#include "sim/channel.h"

#include <gnuradio/ldpcl/gaussian_channel.h>

#include <mutex>

namespace gr::ldpcl {
namespace {

class gaussian_channel_impl final : public gaussian_channel, public tunable_block
{
public:
    gaussian_channel_impl(const signal_set::sptr& signal,
                          const std::vector<float>& gains,
                          float noise_variance,
                          noise_source noise,
                          const std::string& fading)
        : gr::block("gaussian_channel",
                    ports<float>(static_cast<int>(gains.size())),
                    ports<float>()),
          tunable_block(require_given("the signal set", signal)->n()),
          d_noise(noise),
          d_fading(fading),
          d_gains(gains.size()),
          d_factors(gains.size()),
          d_energies(gains.size(), 0)
    {
        set_gains(gains);
        set_noise_variance(noise_variance);
    }

    std::vector<double> energies() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_energies;
    }

    void set_gains(const std::vector<float>& gains) override
    {
        const std::lock_guard lock(d_mutex);
        require(gains.size() == d_gains.size(),
                "this channel needs {} gains, not {}",
                d_gains.size(),
                gains.size());
        for (const float gain : gains)
            require(std::isfinite(gain), "a gain must be finite, not {}", gain);
        d_gains = gains;
    }

    void set_noise_variance(float noise_variance) override
    {
        d_deviation =
            std::sqrt(require_within("noise_variance", noise_variance, 0.0f, 1e30f));
    }

private:
    //! The gains, and then the noise's variance.
    void tune(const std::vector<double>& values) override
    {
        set_gains({ values.begin(), values.end() - 1 });
        set_noise_variance(static_cast<float>(values.back()));
    }

    bool passes_tags(int port) const override
    {
        const std::lock_guard lock(d_mutex);
        return d_gains[port] != 0;
    }

    void process(size_t blocks) override
    {
        const std::lock_guard lock(d_mutex);
        for (size_t at = 0; at < blocks * n(); at += n(), d_block++) {
            draw_noise(d_noise, d_block, d_deviation, output<float>() + at, n());
            for (size_t port = 0; port < d_gains.size(); port++) {
                d_factors[port] =
                    d_fading.amplitude(d_noise.seed, d_noise.receiver, port, d_block);
                superpose(input<float>(port) + at,
                          d_gains[port] * d_factors[port],
                          output<float>() + at,
                          n());
                d_energies[port] += energy_of(input<float>(port) + at, n());
            }
            if (d_fading)
                add_item_tag(0,
                             nitems_written(0) + at,
                             fading_key(),
                             pmt::init_f32vector(d_factors.size(), d_factors));
        }
    }

    noise_source d_noise;
    block_fading d_fading;
    uint64_t d_block = 0;
    mutable std::mutex d_mutex;
    std::vector<float> d_gains, d_factors;
    std::vector<double> d_energies;
    std::atomic<float> d_deviation = 1;
};

} // namespace

gaussian_channel::sptr gaussian_channel::make(const signal_set::sptr& signal,
                                              const std::vector<float>& gains,
                                              float noise_variance,
                                              uint64_t seed,
                                              uint32_t receiver,
                                              const std::string& fading)
{
    require(!gains.empty(), "a channel needs at least one gain");
    return gnuradio::make_block_sptr<gaussian_channel_impl>(
        signal, gains, noise_variance, noise_source{ seed, receiver }, fading);
}

} // namespace gr::ldpcl
