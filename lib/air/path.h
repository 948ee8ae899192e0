// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/fading.h"
#include "air/reference.h"
#include "base/span.h"
#include "phy/sample_window.h"

namespace gr::ldpcl {

//! Carries one radio's signal to another: multipath, delay, and the change of clock.
class path
{
public:
    //! In samples: the delay, and the spread of the taps after it.
    static constexpr int longest = 400, widest = 256;
    static constexpr int most_taps = 64;
    static constexpr int band_taps =
        63; //!< of the filter between radios that are mistuned

    path(const scenario::link& link,
         double noise_dbfs,
         double sample_rate,
         uint64_t seed);

    scenario::node from() const { return d_link.from; }
    scenario::node to() const { return d_link.to; }

    //! At \p frequency, in cycles a sample; the mean over its fading, at a level of 0 dB.
    double power_gain(double frequency) const;

    //! The time from which its levels count.
    void set_origin(int64_t time) { d_origin = static_cast<double>(time); }
    //! The sender's carrier lies so many cycles a sample above the receiver's.
    void detune(double offset);

    //! Adds to samples that the receiver takes from \p place of its own clock on.
    void carry(const sample_window& sent,
               const reference& sender,
               const reference& receiver,
               double place,
               span<complex> heard);

private:
    struct tap {
        double delay;
        complex still;
        float moving; // the RMS of its fading part
    };

    void filter(const sample_window& sent,
                const reference& sender,
                const reference& receiver,
                double place,
                span<complex> heard);
    float level_at(double time) const;
    void design(double fraction, double time);

    scenario::link d_link;
    double d_sample_rate, d_origin = 0, d_offset = 0;
    size_t d_piece = 128; // over which the clocks' slip and the fading are negligible
    int d_spread = 0;
    std::vector<tap> d_taps;
    std::vector<fading> d_fading;  // for each tap, unless none moves
    std::vector<complex> d_filter; // the oldest sample's weight first
    std::vector<complex> d_band;   // keeps what falls into the receiver's band; or empty
    std::vector<complex> d_whole, d_shifted;
};

} // namespace gr::ldpcl
