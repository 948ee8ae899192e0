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
    for (int port = 0; port < output_signature()->max_streams(); port++)
        set_min_output_buffer(port, static_cast<long>(batch_blocks(n)) * d_out_size);
}

// GNU Radio sizes a buffer at twice its readers' history, so asking for history that is
// never read is the one way to get room from a block that we do not own.
void blockwise::widen_inputs(int blocks) { set_history(blocks * d_n + 1); }

void blockwise::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), d_n + static_cast<int>(history()) - 1);
}

blockwise::moved blockwise::transfer(size_t items_in, size_t room)
{
    const size_t blocks = std::min(items_in / d_n, room / d_out_size);
    process(blocks);
    return { blocks * d_n, blocks * d_out_size };
}

int blockwise::general_work(int noutput_items,
                            gr_vector_int& available,
                            gr_vector_const_void_star& in,
                            gr_vector_void_star& out)
{
    d_in = &in;
    d_out = &out;
    const int least = *std::min_element(available.begin(), available.end());
    const moved done =
        transfer(least - (history() - 1), out.empty() ? INT32_MAX : noutput_items);
    consume_each(static_cast<int>(done.consumed));
    return static_cast<int>(done.produced);
}

size_t unread_at_end(const gr::block& reader, int port)
{
    const buffer_reader_sptr input = reader.detail()->input(port);
    const gr::thread::scoped_lock lock(*input->mutex());
    return input->done() ? input->items_available() - (reader.history() - 1) : SIZE_MAX;
}

bool blockwise::input_ends_within(size_t items) const
{
    return unread_at_end(*this, 0) <= items;
}

bool blockwise::stop()
{
    if (const size_t left = unread_at_end(*this, 0); left > 0 && left < n())
        d_logger->warn(
            "the stream ended {:d} items into a block of {:d}; they are dropped",
            left,
            n());
    return true;
}

} // namespace gr::ldpcl
