// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/burst_maker.h"
#include "radio/channel_tracker.h"
#include "radio/sample_window.h"
#include "radio/slot_finder.h"

namespace gr::ldpcl {

/*!
 * \brief Finds the slots in a stream, and follows their timing, carrier and channels.
 *
 * The relay sends on the source's timing and carrier, so one of each serves both. After
 * a slot in which nobody was heard, it searches that slot's samples for a new timing.
 */
class slot_reader
{
public:
    slot_reader(const radio_plan& plan, bool hears_relay);

    sample_window& samples() { return d_samples; }

    //! The stream goes on at \p index: samples were lost, or the clock was set.
    void jump(int64_t index);

    //! Reads the next slot if it ends by \p horizon. There are none while unlocked.
    bool next(int64_t horizon);
    bool locked() const { return d_misses < patience; }

    const std::optional<control>& heard(sender who) const { return d_heard[who]; }
    channel_tracker& channel(sender who) { return d_channels[who]; }
    grid& symbols() { return d_grid; }

    //! Of the slot that comes \p slots after the one just read.
    slot_timing timing(int slots) const;

    //! An unbiased MMSE estimate of a sender's samples. Returns the error's variance.
    float equalise(sender who, const bin_powers& other_signal, float* samples);

    const std::string& mismatch() const { return d_control.mismatch(); }
    void describe(double sample_rate, radio_status& status) const;

private:
    static constexpr int patience = 12; // slots

    bool search(int64_t until);
    void read(int64_t start);
    void follow(int64_t start);

    slot_format d_format;
    int d_senders;
    sample_window d_samples;
    control_field d_control;
    slot_finder d_finder;
    ofdm d_ofdm;
    std::array<spreader, 2> d_spreaders;
    std::array<channel_tracker, 2> d_channels;
    std::array<std::optional<control>, 2> d_heard;
    grid d_grid, d_equalised;

    double d_next = 0; // where the next slot should start
    int64_t d_searched = 0;
    std::array<int64_t, 2> d_last_heard{};
    int d_misses = patience;
    uint64_t d_slots = 0;
    bool d_carrier_is_rough = true; // from the search, and no good to average in
    running_mean d_carrier{ 32 }, d_drift{ 256 };
};

} // namespace gr::ldpcl
