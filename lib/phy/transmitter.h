// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/job_ring.h"
#include "phy/burst_maker.h"
#include "phy/self_interference_canceller.h"
#include "phy/slot_writer.h"

namespace gr::ldpcl {

//! How a slot goes on the air.
struct slot_placement {
    int waveform = 0;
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
    //! For blocks of \p n real samples, in slots of up to \p slot_length. With a \p pool
    //! it is a stage of its own, and builds up to two slots while its owner goes on.
    transmitter(int n, double sample_rate, int slot_length, worker_pool* pool = nullptr);
    transmitter(const transmitter&) = delete;
    transmitter& operator=(const transmitter&) = delete;

    //! Spares the first slot of a waveform the time that it takes to set up.
    const slot_layout& prepare(int waveform);
    //! For a full-duplex radio, once its waveforms are prepared; see
    //! self_interference_canceller.
    void cancel_self_interference(int delay, int loop_delay);

    //! For the next slot, at a power of 1.
    span<float> word(size_t block) { return words().subspan(block * d_n, d_n); }
    span<float> words() { return next().words; } //!< each block's in turn
    bool is_free_at(const slot_timing& timing) const
    {
        return timing.first_sample() >= d_bursts.free_from();
    }
    //! Sends the words that \p what names.
    burst_parts send(const control& what, const slot_placement& place);

    //! With a pool: the slots whose samples are not there yet. send() needs a free lane.
    size_t unfinished() const { return d_jobs ? d_jobs->size() : 0; }
    //! Waits for the samples of the oldest.
    void finish() { d_jobs.value().pop(); }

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
    //! One slot, from its words to its samples.
    struct lane {
        std::vector<float> words;
        std::array<std::optional<slot_writer>, slot_layout::waveforms> writers;
        control what;
        slot_placement place;
        std::vector<complex> weights; // the place's
        grid* echo = nullptr;
    };

    lane& next() { return d_lanes[d_jobs ? d_jobs->next() : 0]; }
    void build(lane& one) const;

    int d_n;
    std::array<std::optional<slot_layout>, slot_layout::waveforms> d_layouts;
    std::deque<lane> d_lanes;
    std::optional<job_ring> d_jobs;
    burst_maker d_bursts;
    std::optional<self_interference_canceller> d_self_interference;
    std::optional<int64_t> d_sent_from;
};

} // namespace gr::ldpcl
