// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/ladder.h"
#include "mac/turn_report.h"
#include "phy/slot_stream.h"

#include <gnuradio/ldpcl/link_plan.h>

// What the modems of an adaptive link have in common.

namespace gr::ldpcl {

//! The slots and the delay of the link, with the lowest rung of the ladder.
radio_plan radio_plan_of(const link_plan& plan);

//! A half-duplex relay and the source are silent for D slots at a time.
int link_patience(const link_plan& plan);

std::optional<turn_report> report_in(const control& what);

//! Takes only the slots of one direction.
audience audience_for(bool reverse, std::vector<int> seats);

void prepare_ladder(word_table& table, int waveform);

//! How a control field names it.
word_id id_of(const rung& step);

//! Those that may carry a report of the channels, the higher first.
const std::array<const rung*, 2>& channel_rungs();

float amplitude_of(double backoff_db);

} // namespace gr::ldpcl
