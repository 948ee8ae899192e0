// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <mutex>
#include <vector>

namespace gr::ldpcl {

/*!
 * \brief Holds a block's messages until it has let go of its lock.
 *
 * Publishing runs the subscriber's post() in this thread. That may take the subscriber's
 * lock, and the subscriber may be this block, or be publishing to it. Only the block's
 * own thread may use this.
 */
class outbox
{
public:
    explicit outbox(gr::block& owner) : d_owner(owner) {}

    void add(const pmt::pmt_t& port, const pmt::pmt_t& message)
    {
        d_messages.emplace_back(port, message);
    }

    //! Releases \p held meanwhile.
    void publish(std::unique_lock<std::mutex>& held)
    {
        if (d_messages.empty())
            return;
        held.unlock();
        for (const auto& [port, message] : d_messages)
            d_owner.message_port_pub(port, message);
        d_messages.clear();
        held.lock();
    }

private:
    gr::block& d_owner;
    std::vector<std::pair<pmt::pmt_t, pmt::pmt_t>> d_messages;
};

} // namespace gr::ldpcl
