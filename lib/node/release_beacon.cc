// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/release_beacon.h"

#include "node/link_parts.h"

namespace gr::ldpcl {

// A peer of this release has answered within two round trips.
release_beacon::release_beacon(const mac_plan& plan, sender self, transmitter& sender)
    : d_waveform(sought_waveforms(waveform_of(plan.mode))[0]),
      d_patience(2 * round_trip_delays * std::max(plan.delay, link_period))
{
    const slot_layout& layout = sender.prepare(waveform_of(plan.mode));
    d_is_possible =
        layout.leader() == self && sender.prepare(d_waveform).length() <= layout.length();
    d_field.who = self;
    d_field.delay = plan.delay;
    d_field.version = layout.waveform;
}

void release_beacon::count_slot(bool anybody_heard)
{
    d_silent = anybody_heard ? 0 : std::min(d_silent + 1, d_patience);
}

std::optional<control> release_beacon::in(uint16_t number) const
{
    constexpr int place = 5; // in a period: it opens no turn, and is no join request
    if (!d_is_possible || d_silent < d_patience || number % link_period != place)
        return std::nullopt;
    control field = d_field;
    field.number = number;
    return field;
}

} // namespace gr::ldpcl
