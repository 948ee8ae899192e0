/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/two_way_plan.h>

namespace gr::ldpcl {

/*!
 * \brief The relay's decoded words and a two-way terminal's own shaped points in; the
 * other terminal's resolution words out.
 */
class LDPCL_API extractor : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<extractor>;

    //! \p terminal is 1 or 2.
    static sptr make(const two_way_plan& plan, int terminal);
};

} // namespace gr::ldpcl
