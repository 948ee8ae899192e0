// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/outbox.h"
#include "phy/heard_slot.h"

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/radio_status.h>

#include <functional>

namespace gr::ldpcl {

//! Gives a receiving block the message ports "symbols", "channel" and "status".
class radio_monitor
{
public:
    radio_monitor(gr::block& owner, outbox& messages);

    //! Publishes to whoever listens, 20 times in each second of samples. \p now counts
    //! those seconds. The slot that was \p heard may be null.
    void show(double now,
              const heard_slot* heard,
              const std::function<radio_status()>& status);

private:
    bool is_heard(const pmt::pmt_t& port) const;
    void show_sender(const heard_slot& heard, sender who);

    gr::block& d_owner;
    outbox& d_messages;
    const pmt::pmt_t d_symbols = pmt::mp("symbols"), d_channel = pmt::mp("channel"),
                     d_status = pmt::mp("status");
    double d_shown = 0, d_slot_shown = 0;
};

//! What has not been measured is nil.
pmt::pmt_t to_pmt(const radio_status& status);

} // namespace gr::ldpcl
