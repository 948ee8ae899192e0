// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/slot_writer.h"

#include "base/vectors.h"

#include <algorithm>

namespace gr::ldpcl {

slot_writer::slot_writer(const slot_layout& layout)
    : d_layout(layout),
      d_control(layout),
      d_spreader(layout),
      d_ofdm(layout.fft_size, layout.subcarrier_power),
      d_elements(layout.elements()),
      d_samples(layout.body())
{
}

void slot_writer::begin(const control& what)
{
    d_pilot_set = &d_layout.pilot_sets[d_layout.pilot_set_of(what.who)];
    std::fill(d_elements.begin(), d_elements.end(), 0);
    d_control.write(what, d_elements);
}

void slot_writer::put(int block, span<const float> word)
{
    d_spreader.spread(*d_pilot_set, block, word, d_elements);
}

void slot_writer::precode(span<const complex> weights, complex rotation)
{
    for (const uint32_t element : d_pilot_set->data)
        d_elements[element] =
            times(d_elements[element], weights[element % d_layout.fft_size]);
    for (complex& element : d_elements)
        element = times(element, rotation);
}

span<const complex>
slot_writer::samples(const slot_timing& timing, complex image, float amplitude)
{
    d_ofdm.modulate(d_elements, timing, d_samples);
    if (image != complex() || amplitude != 1)
        add_image(d_samples, amplitude, -amplitude * image, d_samples);
    if (timing.mirrored)
        conjugate(d_samples, d_samples);
    return d_samples;
}

} // namespace gr::ldpcl
