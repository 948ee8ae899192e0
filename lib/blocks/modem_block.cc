// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/modem_block.h"

namespace gr::ldpcl {

radio_status modem_block::measured() const
{
    radio_status all = modem_status();
    all.overflows = overflows();
    return all;
}

radio_status modem_block::locked_status() const
{
    const std::lock_guard lock(state_mutex());
    return measured();
}

void modem_block::show(const slot_stream& slots)
{
    const double seconds = static_cast<double>(samples().end()) / clock().rate;
    d_monitor.show(seconds, slots, [this] { return measured(); });
}

void modem_block::warn_of(const std::string& mismatch)
{
    if (!mismatch.empty() && mismatch != d_warned)
        d_logger->warn("{:s}", d_warned = mismatch);
}

} // namespace gr::ldpcl
