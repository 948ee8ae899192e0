// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/reference.h"
#include "base/span.h"
#include "phy/sample_window.h"

namespace gr::ldpcl {

//! A synthesiser multiplies its reference's phase noise along with its frequency.
inline double phase_noise_deg(const scenario::radio& flaws, double carrier_hz)
{
    return flaws.phase_noise_deg *
           (flaws.phase_noise_at_hz > 0 ? carrier_hz / flaws.phase_noise_at_hz : 1);
}

//! A local oscillator, against a true carrier: its reference's error, and phase noise.
class synthesiser
{
public:
    //! No call asks for more than this many samples, nor for any further back.
    static constexpr int64_t memory = 4096;

    synthesiser(const scenario::radio& flaws,
                double carrier_hz,
                double sample_rate,
                noise_source noise);

    //! Valid until the next call.
    span<const complex> phasors(const reference& crystal, int64_t first, size_t count);

private:
    static constexpr int64_t block = 512;

    void add_block(const reference& crystal);

    noise_source d_noise;
    double d_carrier; // in cycles a sample
    double d_deviation, d_kept;
    double d_jitter = 0;
    bool d_fresh = true;
    sample_window d_window{ 3 * memory, -memory };
};

} // namespace gr::ldpcl
