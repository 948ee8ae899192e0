/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "blocks/wiring.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/sync_block.h>

#include <set>

namespace gr::ldpcl {
namespace {

//! Null once the block that \p end belonged to is gone.
template <typename End>
block_sptr owner_of(End& end)
{
    try {
        return end.link();
    } catch (const std::bad_weak_ptr&) {
        return nullptr;
    }
}

void add_after_its_writers(const block_sptr& block,
                           std::set<block_sptr>& seen,
                           std::vector<block_sptr>& ordered)
{
    if (!seen.insert(block).second)
        return;
    for (int port = 0; port < block->detail()->ninputs(); port++)
        if (const auto writer = writer_of({ block, port }))
            add_after_its_writers(writer->block, seen, ordered);
    ordered.push_back(block);
}

bool passes_each_item(const block_sptr& one)
{
    return std::dynamic_pointer_cast<sync_block>(one) && one->detail()->ninputs() == 1 &&
           one->relative_rate() == 1 && one->history() == 1 &&
           !one->output_multiple_set();
}

} // namespace

passage::passage(const block_port& input)
    : d_last(input.block->detail()->input(input.port))
{
    uint64_t unread = 0;
    for (block_port reader = input;;) {
        const buffer_reader_sptr end = reader.block->detail()->input(reader.port);
        d_first = end->buffer();
        unread += d_first->nitems_written() - end->nitems_read();
        const std::optional<block_port> writer = writer_of(reader);
        if (!writer || !passes_each_item(writer->block)) {
            d_origin = writer ? writer->block.get() : nullptr;
            break;
        }
        reader = { writer->block, 0 };
    }
    d_shift = d_first->nitems_written() - unread - d_last->nitems_read();
}

uint64_t passage::items_written() const
{
    const gr::thread::scoped_lock lock(*d_first->mutex());
    return d_first->nitems_written();
}

uint64_t passage::items_read() const
{
    const gr::thread::scoped_lock lock(*d_last->mutex());
    return d_last->nitems_read() + d_shift;
}

// A block that has left a flowgraph may still hold one of that graph's earlier buffers.
std::optional<block_port> writer_of(const block_port& input)
{
    const buffer_reader_sptr reader = input.block->detail()->input(input.port);
    const block_sptr writer = reader ? owner_of(*reader->buffer()) : nullptr;
    for (int port = 0; writer && port < writer->detail()->noutputs(); port++)
        if (writer->detail()->output(port) == reader->buffer())
            return block_port{ writer, port };
    return std::nullopt;
}

std::vector<block_port> readers_of(const block_port& output)
{
    std::vector<block_port> readers;
    const buffer_sptr buffer = output.block->detail()->output(output.port);
    for (size_t i = 0; i < buffer->nreaders(); i++) {
        const block_sptr block = owner_of(*buffer->reader(i));
        for (int port = 0; block && port < block->detail()->ninputs(); port++)
            if (block->detail()->input(port).get() == buffer->reader(i))
                readers.push_back({ block, port });
    }
    return readers;
}

std::vector<block_sptr> blocks_up_to(const block_sptr& start)
{
    std::set<block_sptr> seen;
    std::vector<block_sptr> ordered;
    add_after_its_writers(start, seen, ordered);
    return ordered;
}

std::vector<block_sptr> connected_blocks(const block_sptr& start)
{
    std::set<block_sptr> seen;
    std::vector<block_sptr> ordered;
    add_after_its_writers(start, seen, ordered);
    for (size_t next = 0; next < ordered.size(); next++)
        for (int port = 0; port < ordered[next]->detail()->noutputs(); port++)
            for (const block_port& reader : readers_of({ ordered[next], port }))
                add_after_its_writers(reader.block, seen, ordered);
    return ordered;
}

} // namespace gr::ldpcl
