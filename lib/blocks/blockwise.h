/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include "base/require.h"
#include "blocks/life_cycle.h"

#include <gnuradio/block.h>
#include <gnuradio/io_signature.h>

namespace gr::ldpcl {

template <typename Item>
io_signature::sptr ports(int least = 1, int most = 0)
{
    return io_signature::make(least, std::max(least, most), sizeof(Item));
}

//! The blocks that a buffer should hold, to keep SIMD lanes full and wake-ups rare.
int batch_blocks(int n);

size_t unread_items(const gr::block& reader, int port);

//! The items left in an input that has ended; SIZE_MAX while more may come.
size_t unread_at_end(const gr::block& reader, int port);

//! Logs that so many \p items were left over, unless there are none.
void warn_of_part(gr::logger& reader, size_t items, size_t n);

/*!
 * \brief Base of the blocks whose streams come in whole blocks of n items.
 *
 * It sizes the buffers, carries tags, and tells when an input has ended. It reports a
 * trailing part of a block, which GNU Radio would drop without a word. Blocks begin where
 * an input's count is a multiple of n, so a stream can be joined anywhere.
 */
class blockwise : public managed<>
{
public:
    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override;

protected:
    //! Each block in gives \p out_size items out; 0 means n.
    explicit blockwise(int n, int out_size = 0);

    //! One block out for each block in. Blocks with another rhythm override transfer().
    virtual void process(size_t /*blocks*/) {}

    struct moved {
        size_t consumed, produced; // in items
    };
    virtual moved transfer(size_t items_in, size_t room);

    //! Whether transfer() passes this input's tags to every output.
    virtual bool passes_tags(int /*port*/) const { return d_out_size == d_n; }

    //! The tags on items \p first to \p end of this call's input, with offsets that count
    //! as those do. None if the user has set a policy of their own.
    const std::vector<tag_t>& tags_in(int port, size_t first, size_t end);

    //! Puts \p tag on item \p place of this call's output, which may lie past its end.
    void put_tag(int port, size_t place, tag_t tag);

    //! False for a block whose input is not cut into blocks, such as plain bytes.
    virtual bool reads_slots() const { return true; }

    //! Makes the upstream buffers hold this many blocks while as many more are written.
    void widen_inputs(int blocks) { reserve_input(2 * (blocks + 1) * n()); }

    //! Whether input 0 has ended, with no more than \p items left in it.
    bool input_ends_within(size_t items) const;

    void pause(bool finished) override;
    uint64_t first_output(uint64_t first_input) const override;

    size_t n() const { return d_n; }

    template <typename Item>
    const Item* input(size_t port = 0) const
    {
        return static_cast<const Item*>((*d_in)[port]);
    }

    //! Null if not connected.
    template <typename Item>
    Item* output(size_t port = 0) const
    {
        return port < d_out->size() ? static_cast<Item*>((*d_out)[port]) : nullptr;
    }

private:
    bool skip_to_block(const gr_vector_int& available);

    int d_n, d_out_size;
    const gr_vector_const_void_star* d_in = nullptr;
    const gr_vector_void_star* d_out = nullptr;
    std::vector<tag_t> d_tags;
};

} // namespace gr::ldpcl
