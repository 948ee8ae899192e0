// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/heard_slot.h"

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
    //! Takes a slot that has been measured.
    void add(const heard_slot& heard);

    //! Whether most of the noise is absent from the empty resource elements of slots
    //! without words. Empty if there has been no such slot.
    std::optional<bool> comes_with_signals() const;

    //! From the first path of any sender to the last, in samples.
    int delay_spread() const { return static_cast<int>(std::lround(*d_spread)); }

    struct contrast {
        double with_db, without_db; //!< the source's SINR
    };

    //! Empty unless most of the noise comes with the relay.
    std::optional<contrast> comes_with_relay() const;

private:
    // In slots. Those without words, or without the relay, are few, and a spread is a
    // mean already.
    static constexpr int memory = 16, empty_memory = 8, alone_memory = 4,
                         spread_memory = 4;

    struct means {
        running_mean noise_db{ memory }, sinr_db{ memory };
        uint64_t latest = 0;
    };

    //! Of the kinds of slot that have come lately.
    const means& noisiest() const;

    std::array<means, 2> d_kinds; // without the relay's words, and with
    running_mean d_empty_db{ empty_memory }, d_alone_db{ alone_memory },
        d_spread{ spread_memory };
    double d_least_alone_db = HUGE_VAL; // its first slots may come off time, unnoticed
    uint64_t d_slots = 0, d_studied = 0, d_gain_steps = 0;
};

} // namespace gr::ldpcl
