// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/port_impl.h"

#include <gnuradio/ldpcl/radio_modulator.h>

namespace gr::ldpcl {

//! It sends a slot for each cue of its port's synchroniser, with its input's blocks.
radio_modulator::sptr make_relay_modulator(const port_impl::sptr& port);

} // namespace gr::ldpcl
