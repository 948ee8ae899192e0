// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "phy/slot_stream.h"
#include "phy/slot_tracker.h"

namespace gr::ldpcl {

/*!
 * \brief Finds the leader's slots, and follows their timing and carrier.
 *
 * It searches for both of the sought_waveforms(). All send on the
 * leader's timing and carrier, so one of each serves for all. After a slot in which
 * nobody was heard, it searches that slot's samples for a new timing. There are no slots
 * while it is unlocked.
 */
class slot_reader final : public slot_stream
{
public:
    slot_reader(int expected_waveform,
                int n,
                const audience& whom,
                size_t lanes = 1,
                listening_schedule turns = {});

    sample_window& samples() override { return d_samples; }
    void jump(int64_t index) override;
    bool next() override;
    bool locked() const override { return d_misses < d_turns.patience; }
    bool is_steady() const override { return d_misses == 0; }
    bool heard() const override { return d_heard; }
    slot_listener& listener() override { return d_active->listener; }
    const slot_listener& listener() const override { return d_active->listener; }
    std::optional<uint16_t> number() const override { return d_number; }

    //! Along with the first of the leader's paths.
    slot_timing timing_after(int slots) const override;

    //! Makes next() wait for so many samples past the slot.
    void set_margin(int samples) { d_margin = samples; }

    //! Of this slot, for reading.
    slot_timing timing() const { return d_tracker.timing(); }

    std::optional<signal_survey::finding> stranger() const override
    {
        return d_survey.found();
    }
    void describe(double sample_rate, radio_status& status) const override;

private:
    struct waveform {
        waveform(int number, int n, const audience& whom, size_t lanes)
            : listener(number, n, whom, lanes)
        {
        }

        slot_listener listener;
        int64_t searched = 0, fruitless = 0; // up to this sample; for so many
    };
    enum class outcome : uint8_t { found, nothing, waiting };

    const slot_layout& layout() const { return listener().layout(); }
    receiver_model& model() { return listener().model(); }

    //! A slot, wherever in that the sender's begins, and half of one for its tile.
    int look_back_reach() const { return 3 * layout().length() / 2; }

    outcome search(waveform& one);
    void lock(waveform& one, const slot_timing& found);
    bool acquire();
    outcome look_back(int64_t until);
    void advance(int64_t slots);
    void read();
    void learn();
    void follow_timing(const slot_measurements& measured, sender leader);
    void follow_cfo(const slot_measurements& measured);
    void follow_paths(const slot_measurements& measured, sender leader);

    int d_margin = 0;
    listening_schedule d_turns;
    std::deque<waveform> d_waveforms;
    waveform* d_active = nullptr;
    sample_window d_samples;
    slot_tracker d_tracker;
    signal_survey d_survey;
    random_bits d_gaps{ 9 };
    std::optional<uint16_t> d_number;
    std::array<std::optional<double>, sender_count> d_delays; // each sender's usual one
    double d_first_path = 0;
    bool d_was_read = false, d_heard = false; // the tracker's current slot
    int d_misses;
    uint64_t d_slots = 0;
};

//! Fills in the SNRs and the noise that \p listener has measured of \p end, and of the
//! relay if it attends to that.
void describe_levels(const slot_listener& listener, sender end, radio_status& status);

} // namespace gr::ldpcl
