// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/air.h>

namespace gr::ldpcl {

//! A link's SNR on each data subcarrier of a waveform, between flawless radios. Fading
//! counts by its mean. Only a command that sets up the air may know this, and no node.
LDPCL_API std::vector<double> subcarrier_snrs(
    const air& medium, scenario::node from, scenario::node to, int waveform, int n);

//! What a radio's own host knows of it.
LDPCL_API bool has_one_antenna(const air& medium, scenario::node radio);

} // namespace gr::ldpcl
