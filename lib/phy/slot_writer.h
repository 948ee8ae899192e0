// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/control_field.h"
#include "phy/dft_spreader.h"
#include "phy/ofdm.h"

namespace gr::ldpcl {

//! Makes a slot's samples from its control field and its words.
class slot_writer
{
public:
    //! The layout must outlive it.
    explicit slot_writer(const slot_layout& layout);

    //! Empties the slot, but for its pilots.
    void begin(const control& what);

    //! \p word has a power of 1.
    void put(int block, span<const float> word);

    //! Multiplies each data element by its column's \p weights, and every resource
    //! element by \p rotation. Call it last.
    void precode(span<const complex> weights, complex rotation);

    const slot_layout& layout() const { return d_layout; }
    const grid& elements() const { return d_elements; }

    //! Without the guard. \p image: makes up for a radio that sends x + image * conj(x).
    span<const complex>
    samples(const slot_timing& timing, complex image = 0, float amplitude = 1);
    //! Where samples() puts them.
    span<const complex> output() const { return d_samples; }

private:
    const slot_layout& d_layout;
    const pilot_set* d_pilot_set = nullptr;
    control_field d_control;
    dft_spreader d_spreader;
    ofdm d_ofdm;
    grid d_elements;
    aligned_vector<complex> d_samples;
};

} // namespace gr::ldpcl
