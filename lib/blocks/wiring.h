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

/*!
 * \brief A stream through any blocks that give one item for each, such as a gain.
 *
 * Unlike the rest here, the counts may be asked for while blocks work. It must not
 * outlive the run.
 */
class passage
{
public:
    //! The one that ends in \p input.
    explicit passage(const block_port& input);

    //! The block that it starts from; null if there is none.
    const block* origin() const { return d_origin; }

    //! Both count as the origin does.
    uint64_t items_written() const;
    uint64_t items_read() const;

private:
    const block* d_origin = nullptr;
    buffer_sptr d_first;
    buffer_reader_sptr d_last;
    uint64_t d_shift = 0; // of the counts, where a flowgraph has been changed
};

//! \p start, which has been wired, after all blocks from which a stream leads to it.
std::vector<block_sptr> blocks_up_to(const block_sptr& start);

//! The blocks that streams join to \p start, which has been wired. Each comes after those
//! that feed it.
std::vector<block_sptr> connected_blocks(const block_sptr& start);

} // namespace gr::ldpcl
