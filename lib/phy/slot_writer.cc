// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/slot_writer.h"

#include "base/vectors.h"

#include <algorithm>

namespace gr::ldpcl {

slot_writer::slot_writer(const slot_layout& layout)
    : d_layout(layout),
      d_control(layout),
      d_spreader(layout),
      d_ofdm(layout.fft_size, layout.bin_power),
      d_cells(layout.cells()),
      d_samples(layout.body())
{
}

void slot_writer::begin(const control& what)
{
    d_seat = &d_layout.seats[d_layout.seat_of(what.who)];
    std::fill(d_cells.begin(), d_cells.end(), 0);
    d_control.write(what, d_cells);
}

void slot_writer::put(int block, span<const float> word)
{
    d_spreader.spread(*d_seat, block, word, d_cells);
}

void slot_writer::precode(span<const complex> weights, complex rotation)
{
    for (const uint32_t cell : d_seat->data)
        d_cells[cell] = times(d_cells[cell], weights[cell % d_layout.fft_size]);
    for (complex& cell : d_cells)
        cell = times(cell, rotation);
}

span<const complex>
slot_writer::samples(const slot_timing& timing, complex image, float amplitude)
{
    d_ofdm.modulate(d_cells, timing, d_samples);
    if (image != complex() || amplitude != 1)
        for (complex& sample : d_samples)
            sample = amplitude * (sample - times(image, std::conj(sample)));
    if (timing.mirrored)
        conjugate(d_samples, d_samples);
    return d_samples;
}

} // namespace gr::ldpcl
