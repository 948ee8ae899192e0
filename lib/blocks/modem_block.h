// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/listening_block.h"
#include "blocks/radio_monitor.h"

namespace gr::ldpcl {

//! A listening block that has a modem, and tells of its state.
class modem_block : public listening_block
{
protected:
    using listening_block::listening_block;

    //! What the modem, and a sink if there is one, have to report.
    virtual radio_status modem_status() const = 0;
    radio_status locked_status() const;

    //! Publishes on the message ports, when that is due.
    void show(const slot_stream& slots);

    //! Logs a mismatch of plans, once for as long as it lasts.
    void warn_of(const std::string& mismatch);

private:
    radio_status measured() const;

    radio_monitor d_monitor{ *this, messages() };
    std::string d_warned;
};

} // namespace gr::ldpcl
