// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/slot_reader.h"

namespace gr::ldpcl {

/*!
 * \brief The slots of the node whose clock the others follow.
 *
 * They lie on a fixed grid. What a source hears comes a loop delay later, and it searches
 * for that offset whenever a turn passes unheard. A two-way relay sends early by its loop
 * delay, and has the others come on time.
 */
class leader_reader final : public slot_stream
{
public:
    //! Slot 0 comes \p lead slots after the first sample.
    leader_reader(int waveform,
                  int n,
                  const audience& whom,
                  size_t lanes,
                  listening_schedule turns,
                  int lead);

    sample_window& samples() override { return d_samples; }
    void jump(int64_t index) override;
    bool next() override;
    bool locked() const override { return true; }
    bool is_steady() const override { return true; }
    bool heard() const override { return d_heard; }
    slot_listener& listener() override { return d_listener; }
    const slot_listener& listener() const override { return d_listener; }
    std::optional<uint16_t> number() const override
    {
        return static_cast<uint16_t>(d_slot);
    }
    slot_timing timing_after(int slots) const override;
    void describe(double sample_rate, radio_status& status) const override;

private:
    int64_t start_of(int64_t slot) const { return d_origin + slot * d_length; }
    slot_timing timing() const;
    void learn();
    bool read();

    slot_listener d_listener;
    listening_schedule d_turns;
    int64_t d_length, d_origin, d_slot;
    sample_window d_samples;
    bool d_searches;
    int d_offset, d_misses;
    bool d_heard = false, d_mirrored = false;
    uint64_t d_slots = 0;
};

} // namespace gr::ldpcl
