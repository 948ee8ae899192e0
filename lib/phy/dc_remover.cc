/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/dc_remover.h"

#include "base/vectors.h"

#include <algorithm>
#include <utility>

namespace gr::ldpcl {

void dc_remover::remove(sample_window& samples, size_t count)
{
    for (int64_t at = samples.end() - static_cast<int64_t>(count); at < samples.end();) {
        const size_t some = std::min<size_t>(samples.end() - at, stretch - d_count);
        const auto offset = complex(d_offset);
        complex* const first = samples.at(at);
        subtract_offset(offset, { first, some });
        std::copy_n(first, some, &d_stretch[d_count]);
        at += static_cast<int64_t>(some);
        if ((d_count += some) == stretch) {
            update();
            samples.note_step(at, offset, complex(d_offset));
        }
    }
}

void dc_remover::update()
{
    constexpr double memory = 128;   // stretches: 65 ms at 2 MS/s
    constexpr double crowding = 2.5; // the signal's power lies in under half the band
    constexpr double outlier = 8;    // which chance exceeds once in 3000 stretches
    constexpr double drowning = 6;   // times all else: no slot is read, so do not wait
    const complex mean = sum_of(d_stretch) / float{ stretch };
    subtract_offset(mean, d_stretch);
    const std::complex<double> error = mean;
    const double power = energy_in(d_stretch) / stretch;
    const double noise = crowding * power / stretch + 1e-16;
    d_count = 0;

    // A change of gain or a retuning makes the offset jump, and stay. A slow tone, such
    // as a sender's carrier leakage, moves on, and chasing it would only add noise.
    const bool far = std::norm(error) > outlier * (d_variance + noise);
    // Of its power: it turns under 10 degrees in a stretch.
    constexpr double steady = 1.0 / 32;
    const bool stays =
        std::norm(error - std::exchange(d_error, error)) < steady * std::norm(error);
    d_outliers = !far ? 0 : stays ? d_outliers + 1 : 1;
    const bool drowns = std::norm(error) > drowning * power;
    constexpr int convincing = 3; // stretches in a row, which chance does not give
    if (d_outliers > 0 && d_outliers < convincing && !drowns)
        return;
    d_variance += d_outliers > 0 ? std::norm(error) : d_variance / memory;
    const double gain = d_variance / (d_variance + noise);
    d_offset += gain * error;
    d_variance = gain * noise;
}

} // namespace gr::ldpcl
