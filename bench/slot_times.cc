// SPDX-License-Identifier: GPL-3.0-or-later
//
// Usage: slot-times relay|destination fixed|adaptive RATE SAMPLES_FILE
// Gives one node a recording, a slot's samples at a time, with no scheduler round it.
// Prints D, and of its slots' times in microseconds: the mean, the slowest in a thousand,
// and the slowest.

#include "node/destination_node.h"
#include "node/end_node.h"
#include "node/link_parts.h"
#include "node/relay_node.h"
#include "phy/dc_remover.h"

#include <algorithm>
#include <chrono>
#include <fstream>
#include <numeric>

using namespace gr::ldpcl;

namespace {

struct driven_node {
    std::shared_ptr<radio_node> node;
    std::function<void()> use_samples;
};

driven_node make_node(bool is_relay, const radio_plan& fixed, const link_plan* link)
{
    if (!is_relay && link == nullptr) {
        const auto node = std::make_shared<destination_node>(fixed);
        return { node, [node] {
                    while (node->next_block()) {
                    }
                } };
    }
    if (!is_relay) {
        const auto node =
            std::make_shared<end_node>(mac_plan_of(*link), false, traffic::one_way, 1);
        return { node, [node, bytes = std::vector<uint8_t>(1 << 16)]() mutable {
                    while (node->step())
                        node->mac().streams().read(bytes);
                } };
    }
    const auto node = link != nullptr
                          ? std::make_shared<relay_node>(mac_plan_of(*link), 0)
                          : std::make_shared<relay_node>(fixed, 0);
    return { node, [node] {
                while (node->step()) {
                }
            } };
}

std::vector<double> slot_times(const driven_node& one, const char* path, size_t length)
{
    std::vector<double> times;
    std::ifstream file(path, std::ios::binary);
    std::vector<complex> samples(length);
    dc_remover offset;
    const auto bytes = static_cast<std::streamsize>(length * sizeof(complex));
    while (!one.node->is_done() &&
           file.read(reinterpret_cast<char*>(samples.data()), bytes)) {
        const auto start = std::chrono::steady_clock::now();
        for (size_t fed = 0; fed < length && !one.node->is_done();) {
            const size_t taken = one.node->samples().append(&samples[fed], length - fed);
            offset.remove(one.node->samples(), taken);
            one.use_samples();
            fed += taken;
        }
        const std::chrono::duration<double, std::micro> took =
            std::chrono::steady_clock::now() - start;
        times.push_back(took.count());
    }
    require(one.node->status(1).blocks > 0, "the node decoded nothing of {}", path);
    return times;
}

} // namespace

int main(int count, char** arguments)
try {
    require(count == 5, "it takes four arguments");
    const std::vector<std::string> words(arguments, arguments + count);
    const double rate = std::stod(words[3]);
    const radio_plan fixed(codebook::preset("dprime-1000"), "", std::nullopt, rate);
    const link_plan link(rate);
    const bool adaptive = words[2] == "adaptive";
    std::vector<double> times =
        slot_times(make_node(words[1] == "relay", fixed, adaptive ? &link : nullptr),
                   arguments[4],
                   fixed.slot_length);
    std::sort(times.begin(), times.end());
    fmt::print("{} {:.1f} {:.0f} {:.0f}\n",
               adaptive ? link.delay : fixed.delay,
               std::accumulate(times.begin(), times.end(), 0.0) /
                   static_cast<double>(times.size()),
               times.at(times.size() - 1 - times.size() / 1000),
               times.back());
} catch (const std::exception& error) {
    std::puts(error.what());
    return 2;
}
