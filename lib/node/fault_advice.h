// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/noise_causes.h"
#include "phy/signal_survey.h"
#include "phy/slot_listener.h"
#include <gnuradio/ldpcl/radio_status.h>

// Advice where more transmit gain would not help. Each function that finds its fault
// replaces the status's advice.

namespace gr::ldpcl {

//! What a receiver can blame, other than noise. The values are on the air.
enum class impairment : uint8_t { none, echo, delay_spread, distortion, clipping };

//! At the relay, whose source needs \p needed_db.
impairment relay_impairment(const receiver_model& model,
                            const clipping_meter& clipping,
                            const noise_causes& noise,
                            double needed_db);

//! \p raised: whose gain it would take, if noise were the limit.
impairment destination_impairment(const slot_listener& listener,
                                  const noise_causes& noise,
                                  std::array<bool, 2> raised);

void advise_of(impairment found,
               const slot_listener& listener,
               const noise_causes& noise,
               double needed_db,
               double sample_rate,
               radio_status& status);

//! For a destination that is told of it.
void advise_of_relays(impairment reported, radio_status& status);

//! For the adaptive link, which sees to the rest itself.
void advise_of_clipping(const slot_listener& listener, radio_status& status);

void advise_of_search(const signal_survey::finding& found,
                      double sample_rate,
                      radio_status& status);

//! Goes by the status's sustainable rate.
void advise_of_pace(double sample_rate, radio_status& status);

//! What limits a sender's lead on its radio.
struct sending_lead {
    int delay = 0; //!< D; 0 for a source that waits for nothing that it hears
    double slot_seconds = 0;
    bool adaptive = false;
};

//! Goes by the status's counts.
void advise_of_lateness(const sending_lead& lead, radio_status& status);

} // namespace gr::ldpcl
