// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/mac_plan.h"

namespace gr::ldpcl {

//! The presets that are named for their rate, with their shaped splits. It takes a while
//! to make, so all callers share one.
std::shared_ptr<const mcs_table> preset_table();
//! Of that table's blocks, without making it.
int preset_table_length();

} // namespace gr::ldpcl
