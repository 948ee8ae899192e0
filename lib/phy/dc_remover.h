/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include "phy/sample_window.h"

#include <vector>

namespace gr::ldpcl {

/*!
 * \brief Takes out the offset that a direct-conversion receiver adds.
 *
 * A carrier offset moves data subcarriers onto DC, so a notch of any width would cost
 * signal. This is a Kalman filter on the means of short stretches instead. Each counts by
 * how quiet it was, so silence teaches the most and a wild sample nothing. How the stream
 * is cut changes nothing.
 */
class dc_remover
{
public:
    //! From the last \p count samples.
    void remove(sample_window& samples, size_t count);

private:
    void update();

    static constexpr size_t stretch = 1024; // a tone 2 kHz off averages out, at 2 MS/s
    static_assert(stretch >= sample_window::least_step_distance);

    std::complex<double> d_offset, d_error;
    std::vector<complex> d_stretch = std::vector<complex>(stretch); // less the offset
    size_t d_count = 0;
    double d_variance = 1e10; // of d_offset
    int d_outliers = 0;       // stretches in a row, that agree
};

} // namespace gr::ldpcl
