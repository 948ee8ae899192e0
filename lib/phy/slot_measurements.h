// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/channel_measurements.h"
#include "phy/distortion_model.h"
#include "phy/interference_map.h"
#include "phy/tone.h"

namespace gr::ldpcl {

//! What one slot shows of a sender. Only its distortion means anything unless it was
//! heard.
struct sender_measurements {
    bool heard = false;
    uint64_t epoch = 0;         //!< of the model's sender, when the slot was read
    float power = 0, noise = 0; //!< in a data element
    //! The share of its noise that cancelling the relay's distortion left, if that was
    //! done.
    std::optional<float> relief;
    std::optional<float> own_relief; //!< the same for an end's own distortion
    double earlier_power = 0;        //!< that the model had; see level_history
    double sinr_db = 0;              //!< equalised, were it alone on the air
    double delay = 0;                //!< of its centre of power, in samples
    double cfo_error = 0;            //!< from the timing's carrier, in cycles a sample
    //! A row, with the paths that the estimator cannot reach.
    std::vector<complex> response;
    channel_measurements channel;
    distortion_sums distortion;
};

//! All that a receiver_model learns from one slot.
struct slot_measurements {
    explicit slot_measurements(const slot_layout& layout)
        : column_noise(layout.fft_size),
          column_elements(layout.fft_size),
          residual(layout.elements()),
          precisions(layout.elements())
    {
        for (sender_measurements& one : senders) {
            one.response.resize(layout.fft_size);
            one.channel.tiles.resize(layout.tiles);
        }
        tones.sightings.reserve(tone_set::most * tone_probe::stretches_in(layout));
    }

    slot_timing timing;
    //! The first that was admitted. Empty if the slot was read for its distortion alone.
    std::optional<sender> leader;
    std::array<sender_measurements, sender_count> senders;
    //! One that will be told to move, so that its channel is not worth keeping.
    std::optional<sender> off_time;
    bool relay_has_words = false;
    interference_hit hit;
    //! Or else it has no responses, and nothing of the noise in columns and elements.
    bool is_studied = true;

    tone_measurements tones;
    uint64_t noise_epoch = 0; //!< see receiver_model::noise_epoch()
    std::vector<float> column_noise,
        column_elements;    //!< a sum, and the resource elements in it
    grid residual;          //!< what the known signals leave
    grid_powers precisions; //!< 1 over the variance of each resource element of that
};

} // namespace gr::ldpcl
