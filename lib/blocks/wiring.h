/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include <gnuradio/block.h>

#include <optional>
#include <utility>
#include <vector>

// A flowgraph's streams, as the buffers of its blocks show them. Use these only while no
// block works.

namespace gr::ldpcl {

//! An input or an output, named so that it outlives the buffers.
using port_id = std::pair<long, int>;

struct block_port {
    block_sptr block;
    int port;

    port_id id() const { return { block->unique_id(), port }; }
};

//! The output that feeds \p input; empty if that has been disconnected.
std::optional<block_port> writer_of(const block_port& input);

std::vector<block_port> readers_of(const block_port& output);

//! \p start, which has been wired, after all blocks from which a stream leads to it.
std::vector<block_sptr> blocks_up_to(const block_sptr& start);

//! The blocks that streams join to \p start, which has been wired. Each comes after those
//! that feed it.
std::vector<block_sptr> connected_blocks(const block_sptr& start);

} // namespace gr::ldpcl
