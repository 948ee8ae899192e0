// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/preset_table.h"

namespace gr::ldpcl {

// What the nodes of an adaptive link have in common.

int waveform_of(link_mode mode);

//! Refuses a table that the link's formats cannot carry.
mac_plan mac_plan_of(const link_plan& plan, std::shared_ptr<const mcs_table> table);
//! With the plan's own table, or else the presets'.
mac_plan mac_plan_of(const link_plan& plan);

//! The slots and the delay of the link, with its lowest MCS.
radio_plan radio_plan_of(const mac_plan& plan);

//! See listening_schedule.
int link_patience(const link_plan& plan);

float amplitude_of(double backoff_db);

} // namespace gr::ldpcl
