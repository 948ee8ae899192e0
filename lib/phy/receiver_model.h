// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/delay_profile.h"
#include "phy/interference_history.h"
#include "phy/level_history.h"
#include "phy/noise_map.h"
#include "phy/slot_measurements.h"
#include "phy/tone_tracker.h"
#include <deque>
#include <memory>

namespace gr::ldpcl {

class channel_model;

//! What a receiver has measured of one sender, over its latest slots.
struct sender_levels {
    static constexpr int memory = 32; //!< slots: 45 ms at 2 MS/s, so a status is steady

    running_mean power{ memory }, noise{ memory }; //!< in a data element
    running_mean sinr_db{ memory }; //!< equalised, were it alone on the air
};

/*!
 * \brief All that a receiver carries from slot to slot.
 *
 * A slot_receiver only reads it. One on another thread reads a copy, while the original
 * learns on. The layout must outlive it.
 */
class receiver_model
{
public:
    struct sender_model {
        sender_model(const slot_layout& layout, std::shared_ptr<channel_model> channel)
            : channel(std::move(channel)), profile(layout)
        {
        }

        std::shared_ptr<channel_model> channel;
        distortion_model distortion;
        delay_profile profile;
        sender_levels levels;
        level_history history;
        float last_noise = 1;
        static constexpr int relief_memory = 8; // slots, which give it to 0.1 dB
        //! See sender_measurements; without the relay's words, and with.
        std::array<running_mean, 2> relief{ running_mean(relief_memory),
                                            running_mean(relief_memory) };
        running_mean own_relief{ relief_memory };

        uint64_t epoch = 0; //!< counts how often its channel was forgotten
    };

    explicit receiver_model(const slot_layout& layout);
    //! A copy cannot learn, but only catch up.
    receiver_model(const receiver_model& original);
    receiver_model& operator=(const receiver_model&) = delete;
    void catch_up(const receiver_model& original);

    //! In the order of the slots. It uses their residual as working memory.
    void learn(slot_measurements& measured);
    //! For when the timing has moved. Slots that were read before then teach no more of
    //! it.
    void forget_channels();
    void forget_channel(sender who);

    const slot_layout& layout() const { return d_layout; }
    const sender_model& of(sender who) const { return d_senders[who]; }
    const sender_levels& levels(sender who) const { return of(who).levels; }
    //! Whether a sender was heard in a slot, and on the present timing.
    bool is_current(const slot_measurements& measured, sender who) const
    {
        return measured.senders[who].heard &&
               measured.senders[who].epoch == of(who).epoch;
    }
    //! Whether a slot with this sender would teach it nothing much.
    bool is_settled(sender who) const;
    //! From the first path of any sender to the last, in samples, as last known.
    std::optional<int> delay_spread() const;
    const noise_map& noise() const { return d_noise; }
    const interference_history& interference() const { return d_interference; }
    const tone_tracker& tones() const { return d_tones; }
    //! Changes when the noise that slots leave does: by a new timing or a new tone.
    uint64_t noise_epoch() const { return d_noise_resets + d_tones.discoveries(); }
    //! How often the receiver's gain has stepped far, after which levels start afresh.
    uint64_t gain_steps() const { return d_gain_steps; }

private:
    bool gain_has_stepped(const slot_measurements& measured) const;
    void learn_levels(sender who, const slot_measurements& slot);
    void learn_noise(slot_measurements& measured);

    const slot_layout& d_layout;
    std::deque<sender_model> d_senders;
    noise_map d_noise;
    tone_tracker d_tones;
    interference_history d_interference;
    std::optional<int> d_last_spread; // paths that fit no timing keep moving it
    uint64_t d_gain_steps = 0, d_noise_resets = 0;
    // Of anything, and of what only a slot that is studied teaches.
    uint64_t d_changes = 0, d_slow_changes = 0;
};

} // namespace gr::ldpcl
