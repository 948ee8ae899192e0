// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/burst_maker.h"
#include "phy/self_interference_canceller.h"

namespace gr::ldpcl {

//! How a slot goes on the air.
struct slot_placement {
    int waveform;
    slot_timing timing;
    float amplitude = 1;
    complex image = 0; //!< see slot_writer::samples()
    //! With any weights, see slot_writer::precode().
    span<const complex> weights = {};
    complex rotation = 1;
};

//! The sending half of any node: it builds slots from words, and strings them into
//! bursts.
class transmitter
{
public:
    //! For blocks of \p n real samples, in slots of up to \p slot_length.
    transmitter(int n, double sample_rate, int slot_length);

    //! Spares the first slot of a waveform the time that it takes to set up.
    const slot_layout& prepare(int waveform);
    //! For a full-duplex radio; see self_interference_canceller.
    void cancel_self_interference(int delay, int loop_delay)
    {
        d_self_interference.emplace(delay, loop_delay);
    }

    //! For the next slot, at a power of 1.
    span<float> word(size_t block) { return span(d_words).subspan(block * d_n, d_n); }
    span<float> words() { return d_words; } //!< each block's in turn
    bool is_free_at(const slot_timing& timing) const
    {
        return timing.first_sample() >= d_bursts.free_from();
    }
    //! Sends the words that \p what names.
    burst_parts send(const control& what, const slot_placement& place);

    burst_maker& bursts() { return d_bursts; }
    const burst_maker& bursts() const { return d_bursts; }
    self_interference_canceller& self_interference()
    {
        return d_self_interference.value();
    }
    const self_interference_canceller& self_interference() const
    {
        return d_self_interference.value();
    }
    //! The first sample of its first slot.
    std::optional<int64_t> sent_from() const { return d_sent_from; }

private:
    struct waveform_writer {
        waveform_writer(int waveform, int n) : layout(waveform, n), writer(layout) {}

        slot_layout layout;
        slot_writer writer;
    };

    int d_n;
    std::vector<float> d_words;
    std::array<std::optional<waveform_writer>, slot_layout::two_way> d_writers;
    burst_maker d_bursts;
    std::optional<self_interference_canceller> d_self_interference;
    std::optional<int64_t> d_sent_from;
};

} // namespace gr::ldpcl
