// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/codebook.h>

namespace gr::ldpcl {

/*!
 * \brief Lattice points in, messages out: the paper's Algorithm 1.
 */
class LDPCL_API indexer : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<indexer>;

    static sptr make(const codebook::sptr& book);
};

} // namespace gr::ldpcl
