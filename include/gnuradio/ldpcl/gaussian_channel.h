// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/signal_set.h>

namespace gr::ldpcl {

/*!
 * \brief Adds its inputs, each with its gain, to true Gaussian noise.
 *
 * It has one input for each gain. The noise depends only on the seed, the receiver's
 * number and the place in the stream, and is the simulator's.
 *
 * With \p fading, as a plan names it, each gain is drawn anew for each block. The tag
 * "fading" then gives the receiver those factors.
 */
class LDPCL_API gaussian_channel : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<gaussian_channel>;

    static sptr make(const signal_set::sptr& signal,
                     const std::vector<float>& gains,
                     float noise_variance = 1,
                     uint64_t seed = 1,
                     uint32_t receiver = 0,
                     const std::string& fading = "");

    //! The sum of the squares of each input's samples so far.
    virtual std::vector<double> energies() const = 0;

    virtual void set_gains(const std::vector<float>& gains) = 0;
    virtual void set_noise_variance(float noise_variance) = 0;
};

} // namespace gr::ldpcl
