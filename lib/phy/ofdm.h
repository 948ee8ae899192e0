// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"
#include "phy/fourier.h"
#include "phy/slot_layout.h"

namespace gr::ldpcl {

//! Where a slot lies, in samples of a radio's clock, and the clock that it follows.
struct slot_timing {
    double start = 0;
    double drift = 0;      //!< extra samples for each sample
    double cfo = 0;        //!< the carrier frequency offset, in cycles a sample
    bool mirrored = false; //!< the samples are conjugated, as when I and Q are swapped

    int64_t first_sample() const { return std::llround(start); }
    //! Of the start, behind that sample.
    double lag() const { return start - static_cast<double>(first_sample()); }
};

/*!
 * \brief Resource elements to samples and back; the two undo each other.
 *
 * Samples begin at the timing's first sample, where the carrier's phase is 0. The cyclic
 * prefix lets a phase ramp stand for the fraction of a sample that is left.
 */
class ofdm
{
public:
    //! Paths may come this many samples early, or late.
    static constexpr int backoff = slot_layout::cyclic_prefix / 2;
    //! And so many, if most of their power is to stay within the cyclic prefix.
    static constexpr int tolerance = backoff + 4;

    explicit ofdm(int fft_size, float subcarrier_power);

    //! Each takes as many symbols as it is given rows. Only demodulate() mirrors.
    void modulate(span<const complex> rows, const slot_timing& timing, span<complex> out);
    void
    demodulate(span<const complex> in, const slot_timing& timing, span<complex> rows);

    //! One row to one period of its samples. Valid until the next such call.
    span<complex> to_time(span<const complex> row);

private:
    size_t d_size;
    float d_amplitude;
    // The carrier over a symbol; each column's factor in this one, and on to the next.
    aligned_vector<complex> d_carrier, d_ramp, d_step;
    fourier d_forward, d_reverse;
};

//! The response of one path that is so many samples late.
void fill_delay(double samples, complex gain, span<complex> row);
//! Turns a row's phases as a delay of so many samples would; the two may be the same.
void delay_row(span<const complex> row, double samples, span<complex> out);

} // namespace gr::ldpcl
