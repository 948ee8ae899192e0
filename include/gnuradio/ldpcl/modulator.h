// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/signal_set.h>

namespace gr::ldpcl {

/*!
 * \brief Lattice points in, real samples of the given mean power out.
 */
class LDPCL_API modulator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<modulator>;

    static sptr make(const signal_set::sptr& signal, double power = 1);

    virtual void set_power(double power) = 0;
};

} // namespace gr::ldpcl
