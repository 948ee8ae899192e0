// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/complex.h"
#include "base/span.h"

#include <gnuradio/ldpcl/air.h>

namespace gr::ldpcl {

//! A scenario's neighbour. Times are the air's, in samples.
class interferer
{
public:
    //! \p number: its place in the scenario's list.
    interferer(const scenario& setting, size_t number, double sample_rate, uint64_t seed);

    //! Adds what a radio hears of it from time \p first on.
    void add_to(scenario::node radio, int64_t first, span<complex> heard);

private:
    void add_noise(scenario::node radio, int64_t first, span<complex> heard);
    void add_chirp(int64_t first, span<complex> heard) const;
    void add_slots(int64_t first, span<complex> heard);

    scenario::neighbour d_setting;
    double d_sample_rate;
    uint64_t d_seed;
    uint32_t d_stream;
    float d_amplitude;
    int64_t d_on, d_every, d_start;
    std::vector<complex> d_slots,
        d_scratch; // the first at a power of 1, played in a loop
};

} // namespace gr::ldpcl
