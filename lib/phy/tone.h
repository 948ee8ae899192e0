// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/running_mean.h"
#include "phy/tone_probe.h"
#include <boost/container/static_vector.hpp>

namespace gr::ldpcl {

//! A spur, or a sender's carrier leakage: a Kalman filter for its amplitude, and a loop
//! for its frequency.
struct tracked_tone : tone_line {
    //! Frequencies a cycle a slot apart, among which a tone's own is sought.
    static constexpr int aliases = 9;
    //! Stretches: a burst's leakage lasts longer.
    static constexpr int foresight_memory = 24;

    //! Takes its amplitude as \p measured at \p now. Returns the error of the prediction,
    //! as far as that is a steady change.
    complex follow(const tone_probe::measurement& measured, double now, int slot_length);
    //! Whether its predictions have saved less than the noise, in over \p stretches.
    bool is_unforeseen_after(int stretches) const
    {
        return foresight.count() > stretches && *foresight < 1;
    }

    uint64_t id = 0;
    bool is_offset = false;          //!< the receiver's own, which stays at frequency 0
    double variance = 0, growth = 0; //!< of the amplitude's error, and in each stretch
    running_mean foresight{ foresight_memory }; //!< how much noise the prediction saves
    std::array<float, aliases> snrs{};          //!< of each, summed
    int slots = 0;
    //! At the last stretch; one jump says nothing of its frequency.
    bool has_jumped = false;

    // In the slot being read.
    tone_line subtracted = {};
    complex first_amplitude = 0; //!< as subtracted from the first stretch
};

//! The tones that a receiver hears.
struct tone_set {
    static constexpr size_t most = 10; //!< a USRP has a few spurs, and each sender leaks

    //! \p to has been taken off the samples, as the receiver's offset.
    void set_offset(complex to);
    //! Merges those within \p apart of each other, and drops those that have gone.
    void tidy(double apart);
    tracked_tone* find(uint64_t id);

    boost::container::static_vector<tracked_tone, most> tones;
    complex offset = 0;
};

//! What one slot shows of the tones.
struct tone_measurements {
    struct sighting {
        uint64_t id;
        double time;
        tone_probe::measurement value;
    };

    tone_set after;                  //!< as the slot left them
    bool is_new = false;             //!< that no longer follows from the tones before
    bool adds_offset = false;        //!< as a tone, which they lacked
    std::vector<sighting> sightings; //!< each tone's in each stretch
};

} // namespace gr::ldpcl
