// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/complex.h"
#include "base/span.h"

#include <vector>

namespace gr::ldpcl {

//! What a USRP's resampler does to the band: half-band filters take the factors of 2 that
//! they can, and a CIC filter, which droops, takes the rest.
class cic_droop
{
public:
    cic_droop() = default; //!< flat
    //! \p ratio is the master clock's rate over the samples'.
    cic_droop(int ratio, int half_bands);

    void apply(span<complex> samples);

private:
    std::vector<complex> d_taps, d_held;
};

} // namespace gr::ldpcl
