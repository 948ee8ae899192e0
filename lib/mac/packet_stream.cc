// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/packet_stream.h"

#include "mac/arq_receiver.h"
#include "mac/arq_sender.h"

namespace gr::ldpcl {

void packet_writer::forget_delivered(const arq_sender& stream)
{
    for (; !d_packets.empty() && d_packets.front().position < stream.delivered();
         d_packets.pop_front())
        if (const record& oldest = d_packets.front();
            d_latest[oldest.flow] == oldest.position)
            d_latest.erase(oldest.flow);
}

bool packet_writer::write(span<const uint8_t> packet,
                          const packet_handling& how,
                          arq_sender& stream)
{
    if (packet.size() > UINT16_MAX || framed_size(packet.size()) > stream.room())
        return false;
    forget_delivered(stream);
    const uint64_t position = stream.written();
    uint64_t& latest = d_latest.try_emplace(how.flow.number, position).first->second;
    if (how.express && d_latest.size() > 1)
        stream.mark_express(static_cast<uint32_t>(position - latest));
    latest = position;
    d_packets.push_back({ position, how.flow.number, how.time });
    stream.write(std::array{ static_cast<uint8_t>(packet.size()),
                             static_cast<uint8_t>(packet.size() >> 8) });
    if (!packet.empty())
        stream.write(packet);
    return true;
}

size_t packet_writer::stale_count(double time, const arq_sender& stream)
{
    forget_delivered(stream);
    const bool all_ip = d_latest.count(ip_flow().number) == 0;
    return all_ip && !d_packets.empty() && d_packets.front().time < time
               ? d_packets.size()
               : 0;
}

// A packet whose mark is not kept just waits for its turn.
void packet_reader::take(express_mark mark, const arq_receiver& stream)
{
    constexpr size_t most = 256; // several round trips of calls and keystrokes
    const uint64_t ahead =
        (mark.position - stream.delivered()) & link_block::position_mask;
    if (ahead < link_block::position_mask / 2 && d_express.size() < most)
        d_express.try_emplace(stream.delivered() + ahead, express_packet{ mark.after });
}

//! Whether all of it is there.
bool packet_reader::read_at(uint64_t position, const arq_receiver& stream)
{
    const size_t held = stream.held_from(position);
    std::array<uint8_t, packet_length_size> length{};
    if (held < length.size())
        return false;
    stream.peek(position, length);
    const size_t size = length[0] + 256 * length[1];
    if (held < framed_size(size))
        return false;
    d_packet.resize(size);
    stream.peek(position + length.size(), d_packet);
    return true;
}

bool packet_reader::is_delivered(uint64_t position, const arq_receiver& stream) const
{
    const auto found = d_express.find(position);
    return position < stream.delivered() ||
           (found != d_express.end() && found->second.is_delivered);
}

std::optional<span<const uint8_t>> packet_reader::next(arq_receiver& stream)
{
    while (read_at(stream.delivered(), stream)) {
        const bool again = is_delivered(stream.delivered(), stream);
        stream.skip(framed_size(d_packet.size()));
        d_express.erase(d_express.begin(), d_express.lower_bound(stream.delivered()));
        if (!again)
            return d_packet;
    }
    for (auto& [position, one] : d_express)
        if (!one.is_delivered &&
            (one.after == 0 || is_delivered(position - one.after, stream)) &&
            read_at(position, stream)) {
            one.is_delivered = true;
            return d_packet;
        }
    return std::nullopt;
}

} // namespace gr::ldpcl
