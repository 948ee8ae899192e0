// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/synthesiser.h"
#include "base/rotator.h"

#include <optional>

namespace gr::ldpcl {

//! All that lies between a radio's samples and its antennas.
class front_end
{
public:
    static constexpr int longest_delay = 200; //!< of either filter, in samples

    front_end(const scenario& setting,
              scenario::node which,
              double sample_rate,
              uint64_t seed);

    reference& crystal() { return d_crystal; }
    const reference& crystal() const { return d_crystal; }
    int rx_delay() const { return d_flaws.rx_delay; }

    //! Turns the transmitter on, as each burst does, and each return from an underrun.
    void switch_on() { d_unsettled = d_settling > 0 ? 1 : 0; }

    //! Both work in place, on samples from number \p first on, in rising order.
    void transmit(int64_t first, span<complex> samples, complex mixer);
    void receive(int64_t first, span<complex> samples);

private:
    struct tone {
        complex amplitude;
        rotator wave;
    };

    void delay(span<complex> samples);
    void convert(span<complex> samples) const;
    void add_image(int64_t first, span<complex> samples, complex image);
    void settle(span<complex> samples);

    scenario::radio d_flaws;
    reference d_crystal;
    synthesiser d_sending;
    std::optional<synthesiser> d_receiving; // unless one serves both
    noise_source d_noise;
    float d_noise_deviation;
    double d_offset; // of the LO, in cycles a sample
    double d_settling, d_unsettled = 0;
    complex d_tx_image, d_rx_image;
    std::vector<tone> d_tx_tones, d_rx_tones;
    std::vector<complex> d_filter, d_scratch;
};

} // namespace gr::ldpcl
