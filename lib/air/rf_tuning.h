// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::ldpcl {

//! How a radio's sending or receiving side is set.
struct rf_tuning {
    double carrier_hz = 0, lo_offset_hz = 0;
    double gain_db = 0;
    double master_clock_hz = 0; //!< 0 where its resampler is taken to be flat
};

} // namespace gr::ldpcl
