// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/blockwise.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>

namespace gr::ldpcl {

int batch_blocks(int n)
{
    return std::clamp((1 << 23) / n, 2, std::clamp((1 << 19) / n, 128, 512));
}

blockwise::blockwise(int n, int out_size)
    : d_n(n), d_out_size(out_size > 0 ? out_size : n)
{
    set_output_multiple(d_out_size);
    set_relative_rate(d_out_size, d_n);
    set_tag_propagation_policy(TPP_CUSTOM);
    widen_inputs(1);
    for (int port = 0; port < output_signature()->max_streams(); port++)
        set_min_output_buffer(port, static_cast<long>(batch_blocks(n)) * d_out_size);
}

void blockwise::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), d_n);
}

blockwise::moved blockwise::transfer(size_t items_in, size_t room)
{
    const size_t blocks = std::min(items_in / d_n, room / d_out_size);
    for (int from = 0; from < static_cast<int>(d_in->size()); from++)
        if (passes_tags(from))
            for (const tag_t& tag : tags_in(from, 0, blocks * d_n))
                for (int to = 0; to < static_cast<int>(d_out->size()); to++)
                    put_tag(to, tag.offset, tag);
    process(blocks);
    return { blocks * d_n, blocks * d_out_size };
}

const std::vector<tag_t>& blockwise::tags_in(int port, size_t first, size_t end)
{
    d_tags.clear();
    if (tag_propagation_policy() == TPP_CUSTOM && first < end)
        get_tags_in_window(d_tags, port, first, end);
    for (tag_t& tag : d_tags)
        tag.offset -= nitems_read(port);
    return d_tags;
}

void blockwise::put_tag(int port, size_t place, tag_t tag)
{
    tag.offset = nitems_written(port) + place;
    add_item_tag(port, tag);
}

bool blockwise::skip_to_block(const gr_vector_int& available)
{
    bool skipped = false;
    for (int port = 0; port < static_cast<int>(available.size()); port++)
        if (const int past = static_cast<int>(nitems_read(port) % d_n);
            past > 0 && available[port] > 0) {
            consume(port, std::min(d_n - past, available[port]));
            skipped = true;
        }
    return skipped;
}

int blockwise::general_work(int noutput_items,
                            gr_vector_int& available,
                            gr_vector_const_void_star& in,
                            gr_vector_void_star& out)
{
    if (reads_slots() && skip_to_block(available))
        return 0;
    d_in = &in;
    d_out = &out;
    const int least = *std::min_element(available.begin(), available.end());
    const moved done = transfer(least, out.empty() ? INT32_MAX : noutput_items);
    consume_each(static_cast<int>(done.consumed));
    return static_cast<int>(done.produced);
}

uint64_t blockwise::first_output(uint64_t first_input) const
{
    return reads_slots() ? (first_input + d_n - 1) / d_n * d_out_size : 0;
}

size_t unread_items(const gr::block& reader, int port)
{
    const buffer_reader_sptr input = reader.detail()->input(port);
    const gr::thread::scoped_lock lock(*input->mutex());
    return input->items_available();
}

size_t unread_at_end(const gr::block& reader, int port)
{
    const buffer_reader_sptr input = reader.detail()->input(port);
    const gr::thread::scoped_lock lock(*input->mutex());
    return input->done() ? input->items_available() : SIZE_MAX;
}

bool blockwise::input_ends_within(size_t items) const
{
    return unread_at_end(*this, 0) <= items;
}

void blockwise::pause(bool finished)
{
    if (!finished || !reads_slots())
        return;
    if (const size_t left = unread_at_end(*this, 0); left < n())
        warn_of_part(*d_logger, left, n());
}

void warn_of_part(gr::logger& reader, size_t items, size_t n)
{
    if (items > 0)
        reader.warn("the stream ended {:d} items into a block of {:d}; they are dropped",
                    items,
                    n);
}

} // namespace gr::ldpcl
