// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/codebook.h>

namespace gr::ldpcl {

/*!
 * \brief Reduces lattice points by the codebook's shaping lattice: the paper's x - sLG.
 */
class LDPCL_API shaper : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<shaper>;

    static sptr make(const codebook::sptr& book);
};

} // namespace gr::ldpcl
