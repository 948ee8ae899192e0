// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"

#include <cstdint>

namespace gr::ldpcl {

//! What a packet's headers say about how to queue it.
struct ip_flow {
    //! Flows that share a number share a queue. Two of 10 do so one time in 20.
    static constexpr int count = 1024;

    int number = 0;      //!< a hash; 0 for all that is not IP
    bool urgent = false; //!< its DSCP is CS5 or higher, as that of voice is

    bool is_ip() const { return number != 0; }

    //! By addresses, protocol, ports and urgency. Fragments go without their ports.
    static ip_flow of(span<const uint8_t> packet);
};

} // namespace gr::ldpcl
