// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/codebook.h>

namespace gr::ldpcl {

/*!
 * \brief Messages (bytes, one digit each) in, unshaped lattice points (int) out.
 *
 * A digit counts modulo its size.
 */
class LDPCL_API lattice_encoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<lattice_encoder>;

    static sptr make(const codebook::sptr& book);
};

} // namespace gr::ldpcl
