// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/split.h>

namespace gr::ldpcl {

/*!
 * \brief Resolution and vestigial words in, their sum out.
 */
class LDPCL_API combiner : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<combiner>;

    static sptr make(const split::sptr& split);
};

} // namespace gr::ldpcl
