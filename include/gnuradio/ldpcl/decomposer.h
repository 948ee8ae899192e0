// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/split.h>

namespace gr::ldpcl {

/*!
 * \brief Lattice points in; resolution words and, if connected, vestigial words out.
 */
class LDPCL_API decomposer : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<decomposer>;

    static sptr make(const split::sptr& split);
};

} // namespace gr::ldpcl
