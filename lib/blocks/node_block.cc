// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/node_block.h"

namespace gr::ldpcl {

radio_status node_block::measured() const
{
    radio_status all = node().status(clock().rate);
    describe_sink(all);
    all.overflows = overflows();
    all.sustainable_rate = pace().sustainable_rate(clock().rate);
    advise_of_pace(clock().rate, all);
    return all;
}

radio_status node_block::locked_status() const
{
    const std::lock_guard lock(state_mutex());
    return measured();
}

std::optional<double> node_block::locked_end_time() const
{
    const std::lock_guard lock(state_mutex());
    return node().sent_from()
               ? std::optional(clock().time_of(node().sent_until()).since({}))
               : std::nullopt;
}

void node_block::show()
{
    const double seconds = static_cast<double>(samples().end()) / clock().rate;
    d_monitor.show(seconds, node().answered(), [this] { return measured(); });
}

void node_block::warn_of(const std::string& mismatch)
{
    if (!mismatch.empty() && mismatch != d_warned)
        d_logger->warn("{:s}", d_warned = mismatch);
}

} // namespace gr::ldpcl
