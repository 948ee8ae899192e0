// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/cic_droop.h"
#include "air/rf_tuning.h"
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

    //! It starts as the scenario says.
    void tune(const rf_tuning& sending, const rf_tuning& receiving);
    const rf_tuning& sending() const { return d_tx.set; }
    const rf_tuning& receiving() const { return d_rx.set; }
    //! From the air's \p time on, it runs on its own crystal or on the lab's reference.
    void use_reference(bool external, int64_t time);

    //! Turns the transmitter on, as each burst does, and each return from an underrun.
    void switch_on() { d_unsettled = d_settling > 0 ? 1 : 0; }

    //! Both work in place, on samples from number \p first on, in rising order.
    void transmit(int64_t first, span<complex> samples, complex mixer);
    void receive(int64_t first, span<complex> samples, complex mixer);

private:
    struct tone {
        complex amplitude;
        rotator wave;
    };

    //! One direction.
    struct chain {
        rf_tuning set;
        std::optional<synthesiser>
            oscillator; // the receiver's is empty if one serves both
        cic_droop droop;
        float gain = 1;
        double offset = 0; // of the LO, in cycles a sample
        complex image;
        std::vector<tone> tones;
    };

    void retune(chain& side,
                const rf_tuning& wanted,
                double usual_gain_db,
                int half_bands) const;
    void draw_flaws();
    void delay(span<complex> samples);
    void convert(span<complex> samples) const;
    void add_image(int64_t first, span<complex> samples, const chain& side);
    void settle(span<complex> samples);

    scenario::radio d_flaws;
    scenario::node d_which;
    double d_sample_rate;
    uint64_t d_seed;
    reference d_crystal;
    chain d_tx, d_rx;
    noise_source d_noise;
    float d_noise_deviation;
    double d_settling, d_unsettled = 0;
    std::vector<complex> d_filter, d_scratch;
};

} // namespace gr::ldpcl
