// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/mac_plan.h"

namespace gr::ldpcl {

//! How one direction sends.
struct link_setting {
    const mcs_entry* mcs = nullptr; //!< of the plan's table
    bool relayed = false;
    int end_backoff = 0, relay_backoff = 0; //!< in a tdd_report's steps
};

} // namespace gr::ldpcl
