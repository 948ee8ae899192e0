// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/require.h"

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

//! The items left in an input that has ended; SIZE_MAX while more may come.
size_t unread_at_end(const gr::block& reader, int port);

/*!
 * \brief Base of the blocks whose streams come in whole blocks of n items.
 *
 * It sizes the buffers, tells when an input has ended, and reports a trailing part of a
 * block, which GNU Radio would drop without a word.
 */
class blockwise : virtual public gr::block
{
public:
    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override;
    bool stop() override;

protected:
    //! Each block in gives \p out_size items out; 0 means n.
    explicit blockwise(int n, int out_size = 0);

    //! One block out for each block in. Blocks with another rhythm override transfer().
    virtual void process(size_t /*blocks*/) {}

    struct moved {
        size_t consumed, produced; // in items
    };
    virtual moved transfer(size_t items_in, size_t room);

    //! Makes the upstream buffers hold this many blocks, whichever block owns them.
    void widen_inputs(int blocks);

    //! Whether input 0 has ended, with no more than \p items left in it.
    bool input_ends_within(size_t items) const;

    size_t n() const { return d_n; }

    template <typename Item>
    const Item* input(size_t port = 0) const
    {
        return static_cast<const Item*>((*d_in)[port]) + (history() - 1);
    }

    //! Null if not connected.
    template <typename Item>
    Item* output(size_t port = 0) const
    {
        return port < d_out->size() ? static_cast<Item*>((*d_out)[port]) : nullptr;
    }

private:
    int d_n, d_out_size;
    const gr_vector_const_void_star* d_in = nullptr;
    const gr_vector_void_star* d_out = nullptr;
};

} // namespace gr::ldpcl
