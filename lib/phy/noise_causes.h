// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/slot_listener.h"

namespace gr::ldpcl {

/*!
 * \brief Tells the receiver's own noise from what comes with the signals: distortion, the
 * echo that is left, and what late paths smear. More gain does not help against those.
 *
 * It holds the noise now against that of quieter slots, such as a stream opens with.
 */
class noise_causes
{
public:
    //! Takes the slot that a listener has just finished.
    void add(const slot_listener& listener, const slot_measurements& measured);

    //! Whether most of the noise is absent from the empty cells of slots without words.
    //! Empty if there has been no such slot.
    std::optional<bool> comes_with_signals() const;

    //! From the first path of any sender to the last, in samples.
    int delay_spread() const { return static_cast<int>(std::lround(*d_spread)); }

    struct contrast {
        double with_db, without_db; //!< the source's SINR
    };

    //! Empty unless most of the noise comes with the relay.
    std::optional<contrast> comes_with_relay() const;

private:
    struct means {
        running_mean noise_db{ 16 }, sinr_db{ 16 };
        uint64_t latest = 0;
    };

    void measure_spread(const slot_listener& listener);

    //! Of the kinds of slot that have come lately.
    const means& noisiest() const;

    std::array<means, 2> d_kinds; // without the relay's words, and with
    running_mean d_empty_db{ 8 }, d_alone_db{ 4 }, d_spread{ 8 };
    double d_least_alone_db = HUGE_VAL; // its first slots may come off time, unnoticed
    uint64_t d_slots = 0, d_gain_steps = 0;
};

} // namespace gr::ldpcl
