// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/signal_set.h>

namespace gr::ldpcl {

/*!
 * \brief Samples and decoded points in; the samples without those points' signal out.
 *
 * out[t] = samples[t] - gain * x[t - delay], where t counts blocks.
 */
class LDPCL_API canceller : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<canceller>;

    static sptr make(const signal_set::sptr& signal, float gain, int delay = 0);

    virtual void set_gain(float gain) = 0;
};

} // namespace gr::ldpcl
