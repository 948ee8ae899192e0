// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/ofdm.h"

namespace gr::ldpcl {

//! By which an error corrects the least-squares line through so many points, a step
//! apart.
struct line_gains {
    explicit line_gains(double count)
        : value(2 * (2 * count - 1) / (count * (count + 1))),
          slope(6 / (count * (count + 1)))
    {
    }

    double value, slope;
};

/*!
 * \brief Follows a sender's clock and carrier from slot to slot.
 *
 * The timing is the least-squares line through all slots so far, and later through the
 * last 64 or so. Fading moves a channel's delay and phase too, but not for long.
 */
class slot_tracker
{
public:
    //! Of the sender's sample rate, ten times any crystal's error.
    static constexpr double most_drift = 1e-3;

    //! Goes on at a slot that a search has found. What agrees with it is kept.
    //! Returns whether the timing did.
    bool acquire(const slot_timing& found, const slot_layout& layout);

    //! Of the current slot, or that many later.
    slot_timing timing(int slots = 0) const;
    void advance(int64_t slots = 1) { d_start += static_cast<double>(slots) * period(); }
    double period() const { return d_length + d_extra; }

    //! The current slot, or one of the last few, began at this sample.
    void correct_timing(double start);
    void move(double samples) { d_start += samples; }

    //! A slot had this \p cfo, in cycles a sample. \p weight is about 1, and less in a
    //! fade.
    void correct_cfo(double cfo, double weight);

    bool knows_drift() const { return d_slots > 1; }

private:
    double d_length = 0, d_start = 0, d_extra = 0; // samples in each slot
    double d_cfo = 0, d_cfo_weight = 0;
    bool d_mirrored = false;
    int d_slots = 0;
};

} // namespace gr::ldpcl
