// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/link_plan.h>
#include <gnuradio/ldpcl/two_way_plan.h>

// A plan's fields are public, so a block checks them again before it sizes its buffers.
// What follows from the other fields is worked out anew.

namespace gr::ldpcl {

radio_plan checked(const radio_plan& plan);
link_plan checked(const link_plan& plan);
two_way_plan checked(const two_way_plan& plan);

} // namespace gr::ldpcl
