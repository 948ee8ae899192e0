// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/tone_tracker.h"

namespace gr::ldpcl {

/*!
 * \brief Subtracts from one slot the tones that a tracker knows.
 *
 * A tone between two subcarriers leaks into all others, and a spread block feels their
 * sum, so weighing subcarriers down is not enough. The layout and the tracker must
 * outlive it.
 */
class tone_canceller
{
public:
    tone_canceller(const slot_layout& layout, const tone_tracker& tracker);

    //! Takes out each tone as the earlier slots predict it, unless that does harm.
    //! \p offset has been taken off the samples, as the receiver's.
    void subtract(const slot_timing& timing, complex offset, grid& heard);

    /*!
     * \brief Corrects that from this slot. A precision is 1 over a resource element's
     * variance.
     *
     * Returns whether a tone was so far off that the channels should be fitted again.
     * Unless it is \p exact, a correction that would gain nothing is not subtracted.
     */
    bool
    refine(const grid_powers& precisions, grid& residual, grid& heard, bool exact = true);

    //! Takes up the receiver's offset at once, if that shows. Call it only where the
    //! offset may have changed: a sender's carrier leakage can pass for it.
    void watch_offset(const grid_powers& precisions, const grid& residual);

    //! Does subtract() over, with the tones as they are known now.
    void subtract_again(grid& heard);

    //! Goes back to the tracker's earlier tones and offset, as a receiver's \p gain would
    //! have changed them since. undo_scaling() returns to the present ones.
    void scale(float gain);
    void undo_scaling();

    bool is_idle() const { return d_measured.after.tones.empty() && !d_cleared; }
    const tone_measurements& measurements() const { return d_measured; }

private:
    void predict(grid& heard);
    tracked_tone* offset_tone();

    const slot_layout& d_layout;
    const tone_tracker& d_tracker;
    tone_probe d_probe;
    tone_measurements d_measured;
    std::pair<tone_set, bool> d_unscaled; // and whether that was new
    bool d_cleared = false;
    grid d_untouched;
};

} // namespace gr::ldpcl
