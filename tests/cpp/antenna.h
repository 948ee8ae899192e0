// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/radio_node.h"
#include "signals.h"

using namespace gr::ldpcl;

//! Adds what a sender gives to a stream, from the sample at which its burst opens.
struct antenna {
    void send(const burst_parts& parts)
    {
        for (const burst_part& part : parts) {
            at = part.opens.value_or(at);
            sent.resize(at);
            sent.insert(sent.end(), part.samples.begin(), part.samples.end());
            at += static_cast<int64_t>(part.samples.size());
        }
    }

    void add_to(span<complex> heard, size_t first, float gain) const
    {
        for (size_t i = first; i < std::min(first + heard.size(), sent.size()); i++)
            heard[i - first] += gain * sent[i];
    }

    std::vector<complex> sent;
    int64_t at = 0;
};

//! Gives a node samples as a block does. \p work steps it until it wants more.
template <typename Work>
void feed(radio_node& node, span<const complex> heard, Work work)
{
    while (!heard.empty() && !node.is_done()) {
        heard = heard.subspan(node.samples().append(heard.data(), heard.size()));
        node.expect_samples(!heard.empty());
        work();
    }
}
