/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "blocks/stream_state.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_double_mapped.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>
#include <chrono>
#include <thread>

namespace gr::ldpcl {
namespace {

// GNU Radio opens the places in a buffer to subclasses alone. A subclass may name them on
// any buffer, through pointers to members.
struct writing : buffer {
    static void move(buffer& any, size_t index, uint64_t count)
    {
        any.*& writing::d_write_index = index;
        any.*& writing::d_abs_write_offset = count;
    }
};

struct reading : buffer_reader {
    static void move(buffer_reader& any, size_t index, uint64_t count)
    {
        any.*& reading::d_read_index = index;
        any.*& reading::d_abs_read_offset = count;
    }
};

buffer_reader_sptr reader_at(const block_port& input)
{
    return input.block->detail()->input(input.port);
}

bool is_ordinary(buffer& any)
{
    return any.get_mapping_type() == buffer_mapping_type::double_mapped;
}

// GNU Radio frees a range of addresses, and then maps the buffer there. This runs while
// the scheduler starts its threads, whose stacks may take the range first. A block that
// throws here would leave the others waiting for it.
buffer_sptr allocate_like(buffer& old, const block_sptr& writer, size_t capacity)
{
    constexpr int tries = 20;
    constexpr std::chrono::milliseconds wait(10); // for some more threads to start
    for (int tried = 1;; tried++) {
        try {
            return buffer_double_mapped::make_buffer(static_cast<int>(capacity),
                                                     old.get_sizeof_item(),
                                                     old.get_downstream_lcm_nitems(),
                                                     old.get_max_reader_output_multiple(),
                                                     writer,
                                                     writer);
        } catch (const std::bad_alloc&) {
            if (tried == tries)
                throw;
        }
        std::this_thread::sleep_for(wait);
    }
}

buffer_sptr enlarge(const block_port& output, size_t capacity)
{
    const buffer_sptr old = output.block->detail()->output(output.port);
    buffer_sptr larger = allocate_like(*old, output.block, capacity);
    larger->set_transfer_type(transfer_type::HOST_TO_HOST);
    larger->set_done(old->done());
    for (const block_port& input : readers_of(output))
        input.block->detail()->set_input(
            input.port,
            buffer_add_reader(larger,
                              static_cast<int>(input.block->history()) - 1,
                              input.block,
                              static_cast<int>(reader_at(input)->sample_delay())));
    output.block->detail()->set_output(output.port, larger);
    return larger;
}

} // namespace

stream_state stream_state::of(const block_port& output)
{
    const buffer_sptr buffer = output.block->detail()->output(output.port);
    stream_state state;
    state.capacity = buffer->bufsize();
    state.written = buffer->nitems_written();
    for (const block_port& input : readers_of(output)) {
        const buffer_reader_sptr reader = reader_at(input);
        const size_t unread = reader->items_available();
        state.readers[input.id()] = { reader->nitems_read(), unread };
        const size_t bytes = unread * buffer->get_sizeof_item();
        if (bytes > state.tail.size() && is_ordinary(*buffer)) {
            const auto* first = static_cast<const char*>(reader->read_pointer());
            state.tail.assign(first, first + bytes);
        }
    }
    for (auto tag = buffer->get_tags_begin(); tag != buffer->get_tags_end(); ++tag)
        state.tags.push_back(tag->second);
    return state;
}

void stream_state::restore(const block_port& output) const
{
    buffer_sptr buffer = output.block->detail()->output(output.port);
    if (!is_ordinary(*buffer))
        return;
    const size_t item = buffer->get_sizeof_item();
    size_t end = tail.size() / item;
    for (const block_port& input : readers_of(output))
        end = std::max<size_t>(end, input.block->history() - 1);
    if (const size_t needed = std::max(capacity, end + 1); needed > buffer->bufsize())
        buffer = enlarge(output, needed);

    writing::move(*buffer, 0, 0);
    auto* const first = static_cast<char*>(buffer->write_pointer());
    std::copy(tail.begin(), tail.end(), std::fill_n(first, end * item - tail.size(), 0));
    writing::move(*buffer, end, written);
    for (const block_port& input : readers_of(output)) {
        const auto known = readers.find(input.id());
        const place at = known != readers.end()
                             ? known->second
                             : place{ written, input.block->history() - 1 };
        reading::move(*reader_at(input), end - at.unread, at.read);
    }
    buffer->prune_tags(UINT64_MAX);
    for (const tag_t& tag : tags)
        buffer->add_item_tag(tag);
}

} // namespace gr::ldpcl
