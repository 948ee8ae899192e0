// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/mac_plan.h"
#include "phy/transmitter.h"

namespace gr::ldpcl {

/*!
 * \brief Makes a link's leader known to nodes of an older release, while it hears nobody.
 *
 * A beacon is an idle slot of the link's former waveform, whose control field names the
 * present one. Such a node hears nothing else, and reports that as a mismatch.
 */
class release_beacon
{
public:
    release_beacon(const mac_plan& plan, sender self, transmitter& sender);

    //! For each slot that passes.
    void count_slot(bool anybody_heard);
    //! What to send in place of that slot, if anything.
    std::optional<control> in(uint16_t number) const;
    int waveform() const { return d_waveform; }

private:
    control d_field;
    int d_waveform;
    bool d_is_possible;
    int d_patience, d_silent = 0; // slots
};

} // namespace gr::ldpcl
