// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scheme/allocation.h"

// What the decoders of the one-way channel hear, for given powers.

namespace gr::ldpcl {

//! Sets the plan's powers and receptions. It must have its split, or its compression.
void share_out(one_way_plan& plan, double total, double relay_share);

//! Of a plan that has been shared out, and that has its step if it compresses.
std::vector<stage> stages_of(const one_way_plan& plan);

//! A step with room for so many \p deviations, at the plan's receptions.
double still_step(const one_way_plan& plan, double deviations);

} // namespace gr::ldpcl
