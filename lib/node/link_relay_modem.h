// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/level_meter.h"
#include "mac/turn_schedule.h"
#include "node/link_parts.h"
#include "node/relay_modem.h"
#include "phy/lateness_meter.h"

namespace gr::ldpcl {

/*!
 * \brief The relay of an adaptive link. It forwards both directions as each end asks, and
 * tells each how well it is heard.
 *
 * All slots lie on the source's timing. The relay tells the destination how late it is,
 * and answers it only once it is on time.
 */
class link_relay_modem final : public relay_modem
{
public:
    link_relay_modem(const link_plan& plan, int loop_delay);

private:
    answer respond() override;
    void advise(double sample_rate, radio_status& status) const override;
    std::optional<control> hear_destination();
    bool is_ready() const;
    double now();

    turn_schedule d_schedule;
    slot_listener d_reverse;
    std::array<level_meter, 2> d_levels; // of the source, and of the destination
    lateness_meter d_lateness{ from_destination };
};

} // namespace gr::ldpcl
