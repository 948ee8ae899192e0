// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/block_options.h"
#include "mac/ip_flow.h"

#include <deque>
#include <map>

// Packets in a stream of bytes, where each follows its length. They are delivered in
// order, but one with an express_mark waits only for the earlier ones of its own flow.

namespace gr::ldpcl {

class arq_sender;
class arq_receiver;

constexpr size_t packet_length_size = 2;
//! What a packet takes of the stream.
constexpr size_t framed_size(size_t packet) { return packet_length_size + packet; }

struct packet_handling {
    ip_flow flow = {};
    bool express = false; //!< it may pass those of other flows
    double time = 0;
};

//! Writes them, and remembers those that are not delivered yet.
class packet_writer
{
public:
    //! False if there is no room.
    bool
    write(span<const uint8_t> packet, const packet_handling& how, arq_sender& stream);

    //! How many are not delivered, if all those are IP and one came before that \p time.
    //! Otherwise 0.
    size_t stale_count(double time, const arq_sender& stream);

private:
    struct record {
        uint64_t position;
        int flow;
        double time;
    };

    void forget_delivered(const arq_sender& stream);

    std::deque<record> d_packets;
    std::map<int, uint64_t> d_latest; // each of their flows' last position
};

class packet_reader
{
public:
    void take(express_mark mark, const arq_receiver& stream);
    //! Valid until the next call.
    std::optional<span<const uint8_t>> next(arq_receiver& stream);

private:
    struct express_packet {
        uint32_t after; // see express_mark
        bool is_delivered = false;
    };

    bool read_at(uint64_t position, const arq_receiver& stream);
    bool is_delivered(uint64_t position, const arq_receiver& stream) const;

    std::map<uint64_t, express_packet> d_express; // by position
    std::vector<uint8_t> d_packet;
};

} // namespace gr::ldpcl
