// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/ip_flow.h"

#include "base/crc32.h"
#include "base/random.h"

#include <boost/endian/conversion.hpp>

#include <netinet/in.h>
#include <optional>

namespace gr::ldpcl {
namespace {

using boost::endian::load_big_u16;

struct ip_header {
    int dscp;
    uint8_t protocol;
    span<const uint8_t> addresses, rest; // the latter is empty in a fragment
};

// The checksum keeps other users' bytes from passing for IP, and so from being reordered.
std::optional<ip_header> ipv4_header(span<const uint8_t> packet)
{
    constexpr size_t least = 20;
    if (packet.size() < least || packet[0] >> 4 != 4)
        return std::nullopt;
    const size_t size = size_t{ 4 } * (packet[0] & 15);
    if (size < least || size > packet.size() || load_big_u16(&packet[2]) != packet.size())
        return std::nullopt;
    uint32_t sum = 0;
    for (size_t i = 0; i < size; i += 2)
        sum += load_big_u16(&packet[i]);
    if (sum % 0xffff != 0)
        return std::nullopt;
    const bool is_fragment = (load_big_u16(&packet[6]) & 0x3fff) != 0;
    return ip_header{ packet[1] >> 2,
                      packet[9],
                      packet.subspan(12, 8),
                      packet.subspan(is_fragment ? packet.size() : size) };
}

// A fragment's header passes for a protocol without ports.
std::optional<ip_header> ipv6_header(span<const uint8_t> packet)
{
    constexpr size_t size = 40;
    if (packet.size() < size || packet[0] >> 4 != 6 ||
        size + load_big_u16(&packet[4]) != packet.size())
        return std::nullopt;
    return ip_header{ load_big_u16(packet.data()) >> 6 & 63,
                      packet[6],
                      packet.subspan(8, 32),
                      packet.subspan(size) };
}

bool has_ports(uint8_t protocol)
{
    return protocol == IPPROTO_TCP || protocol == IPPROTO_UDP || protocol == IPPROTO_SCTP;
}

} // namespace

ip_flow ip_flow::of(span<const uint8_t> packet)
{
    constexpr int cs5 = 40;
    constexpr size_t ports_size = 4;
    std::optional<ip_header> header = ipv4_header(packet);
    if (!header)
        header = ipv6_header(packet);
    if (!header)
        return {};
    const bool urgent = header->dscp >= cs5;
    uint32_t hash = crc32_of(header->addresses, 2 * header->protocol + (urgent ? 1 : 0));
    if (has_ports(header->protocol) && header->rest.size() >= ports_size)
        hash = crc32_of(header->rest.first(ports_size), hash);
    return { 1 + static_cast<int>(random_bits::mix(hash) % (count - 1)), urgent };
}

} // namespace gr::ldpcl
