// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/ip_flow.h"

#include <deque>
#include <map>
#include <optional>
#include <vector>

namespace gr::ldpcl {

/*!
 * \brief The packets that wait for the air: a queue for each flow, served by deficit
 * round robin.
 *
 * A flow that had nothing waiting is served first, as in RFC 8290, so sparse traffic
 * passes a bulk transfer. An urgent flow gets a larger share, but cannot starve the
 * others.
 */
class fair_queue
{
public:
    struct packet {
        std::vector<uint8_t> bytes;
        ip_flow flow;
        double time;         //!< when it came
        bool sparse = false; //!< its flow was served first
    };

    //! What the packets will take of a stream, with their lengths.
    uint64_t bytes() const { return d_bytes; }

    void push(span<const uint8_t> bytes, double time);
    //! Drops the longest flow's latest packets, until no more than so many bytes are
    //! left. Returns their number.
    int shorten_to(uint64_t bytes);
    //! The same for the IP packets that came before that time.
    int drop_before(double time);
    std::optional<packet> pop();

private:
    struct flow_queue {
        std::deque<packet> packets;
        uint64_t bytes = 0;
        int64_t deficit = 0;
    };

    void forget(flow_queue& queue, const packet& one);

    std::map<int, flow_queue> d_flows; // each is in one of the two rounds
    std::deque<int> d_new, d_old;
    uint64_t d_bytes = 0;
};

} // namespace gr::ldpcl
