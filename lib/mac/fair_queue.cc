// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/fair_queue.h"

#include "mac/packet_stream.h"

#include <algorithm>

namespace gr::ldpcl {
namespace {

constexpr int64_t quantum = 1500;    // bytes in a round: Ethernet's MTU
constexpr int64_t urgent_weight = 8; // which leaves a bulk flow a ninth

//! An urgent packet uses up less of its flow's quantum.
int64_t charge_of(const fair_queue::packet& one)
{
    return static_cast<int64_t>(framed_size(one.bytes.size())) *
           (one.flow.urgent ? 1 : urgent_weight);
}

} // namespace

void fair_queue::push(span<const uint8_t> bytes, double time)
{
    const ip_flow flow = ip_flow::of(bytes);
    const auto [entry, is_new] = d_flows.try_emplace(flow.number);
    flow_queue& queue = entry->second;
    if (is_new) {
        queue.deficit = quantum * urgent_weight;
        d_new.insert(flow.urgent ? d_new.begin() : d_new.end(), flow.number);
    }
    queue.packets.push_back({ { bytes.begin(), bytes.end() }, flow, time });
    queue.bytes += framed_size(bytes.size());
    d_bytes += framed_size(bytes.size());
}

void fair_queue::forget(flow_queue& queue, const packet& one)
{
    queue.bytes -= framed_size(one.bytes.size());
    d_bytes -= framed_size(one.bytes.size());
}

int fair_queue::shorten_to(uint64_t bytes)
{
    int dropped = 0;
    for (; d_bytes > bytes; dropped++) {
        flow_queue& longest = std::max_element(d_flows.begin(),
                                               d_flows.end(),
                                               [](const auto& a, const auto& b) {
                                                   return a.second.bytes < b.second.bytes;
                                               })
                                  ->second;
        forget(longest, longest.packets.back());
        longest.packets.pop_back();
    }
    return dropped;
}

int fair_queue::drop_before(double time)
{
    int dropped = 0;
    for (auto& [number, queue] : d_flows)
        for (; !queue.packets.empty() && queue.packets.front().flow.is_ip() &&
               queue.packets.front().time < time;
             dropped++) {
            forget(queue, queue.packets.front());
            queue.packets.pop_front();
        }
    return dropped;
}

// A new flow that runs empty goes round once more, or it could be new with every packet.
std::optional<fair_queue::packet> fair_queue::pop()
{
    while (!d_flows.empty()) {
        const bool is_new = !d_new.empty();
        std::deque<int>& round = is_new ? d_new : d_old;
        const int number = round.front();
        flow_queue& queue = d_flows[number];
        if (queue.deficit > 0 && !queue.packets.empty()) {
            forget(queue, queue.packets.front());
            packet one = std::move(queue.packets.front());
            queue.packets.pop_front();
            queue.deficit -= charge_of(one);
            one.sparse = is_new;
            return one;
        }
        round.pop_front();
        if (queue.packets.empty() && !is_new) {
            d_flows.erase(number);
            continue;
        }
        queue.deficit += queue.deficit > 0 ? 0 : quantum * urgent_weight;
        d_old.push_back(number);
    }
    return std::nullopt;
}

} // namespace gr::ldpcl
