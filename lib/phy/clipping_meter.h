// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/complex.h"
#include "base/span.h"

#include <optional>

namespace gr::ldpcl {

//! Tells a receiver that clips by the samples that pile up at its greatest value. That
//! need not be 1: a recording may have been scaled.
class clipping_meter
{
public:
    struct reading {
        double share;     //!< of I and Q values
        double power;     //!< of the error, in a sample
        double excess_db; //!< of gain
    };

    //! \p offset has been taken off the samples since the converter.
    void add(span<const complex> samples, complex offset);

    //! Of the latest stretch; empty if it was not clipped.
    std::optional<reading> latest() const;

private:
    void end_stretch();

    size_t d_count = 0, d_at_peak = 0, d_near_peak = 0;
    float d_peak = 0, d_last_peak = 0;
    double d_share = 0;
};

} // namespace gr::ldpcl
