// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/compression.h>

namespace gr::ldpcl {

/*!
 * \brief Combines the direct link's samples (gain * x + noise) with a compressor's points
 * for the same block.
 *
 * An optional third input has a noise variance for each sample. The outputs are x plus
 * noise, and that noise's variances. Points that the samples contradict are left out.
 */
class LDPCL_API decompressor : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<decompressor>;

    static sptr
    make(const compression::sptr& compression, float gain = 1, float noise_variance = 1);

    virtual void set_gain(float gain) = 0;
    virtual void set_noise_variance(float noise_variance) = 0;
};

} // namespace gr::ldpcl
