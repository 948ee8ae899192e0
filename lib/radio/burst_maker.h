// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice/signal_model.h"
#include "radio/control_field.h"
#include "radio/ofdm.h"

#include <boost/container/static_vector.hpp>

namespace gr::ldpcl {

//! When a slot is due, in samples of the sender's clock, and the clock that it follows.
struct slot_timing {
    double start = 0;
    double drift = 0;   //!< extra samples for each sample
    double carrier = 0; //!< in cycles a sample
};

struct burst_part {
    const complex* samples;
    size_t length;
    std::optional<int64_t> opens; //!< at this sample of the sender's clock
    bool closes;
};
using burst_parts = boost::container::static_vector<burst_part, 2>;

/*!
 * \brief Makes one sender's slots, and strings them into bursts.
 *
 * An underrun shifts the rest of a burst, so short bursts bound its harm. A slot's guard
 * goes out with the next slot, which leaves room to close the burst if none follows.
 */
class burst_maker
{
public:
    burst_maker(const radio_plan& plan, sender who, int burst_slots);

    //! \p points is null unless the slot holds a word. Parts last until the next call.
    burst_parts
    add(control what, const int32_t* points, slot_timing timing, bool last = false);
    burst_parts close();

    //! The latest slot, without its guard.
    const complex* slot() const { return d_samples.data() + guard; }
    int64_t slot_start() const { return d_start; }

private:
    void make_slot(control what, const int32_t* points, slot_timing timing);

    sender d_who;
    signal_set::sptr d_signal;
    slot_format d_format;
    int d_burst_slots, d_held = 0; // slots in the open burst
    int64_t d_start = 0;
    control_field d_control;
    spreader d_spreader;
    ofdm d_ofdm;
    std::vector<float> d_word;
    grid d_grid;
    std::vector<complex> d_samples;
};

} // namespace gr::ldpcl
