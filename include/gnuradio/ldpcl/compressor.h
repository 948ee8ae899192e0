// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/compression.h>

namespace gr::ldpcl {

/*!
 * \brief A relay's samples (gain * x + noise) in; out, the points that describe them.
 *
 * The points are of the compression's words(). An optional second input has a noise
 * variance for each sample; a block with more noise than \p noise_variance then gets a
 * wider step.
 */
class LDPCL_API compressor : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<compressor>;

    //! \p step is in units of x; see compression::step_for().
    static sptr make(const compression::sptr& compression,
                     double step,
                     float gain = 1,
                     float noise_variance = 1);

    virtual void set_step(double step) = 0;
    virtual void set_gain(float gain) = 0;
    virtual void set_noise_variance(float noise_variance) = 0;
};

} // namespace gr::ldpcl
