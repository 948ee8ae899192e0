// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/code.h>
#include <gnuradio/ldpcl/signal_set.h>

namespace gr::ldpcl {

/*!
 * \brief Noisy samples (gain * x + noise) in, lattice points out.
 *
 * The inputs are the samples; then, for vestigial words, the resolution words; then one
 * noise variance for each sample, if asked for. The signal set brings its known
 * coordinates. Each block's first item is tagged "converged" and "iterations".
 * It decodes whatever has arrived, and never waits for more.
 */
class LDPCL_API lattice_decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<lattice_decoder>;

    enum class noise { fixed, per_symbol, estimated };

    /*!
     * More \p threads give the same points in the same order. Without \p tags, GNU Radio
     * allocates nothing for the block once it runs.
     */
    static sptr make(const signal_set::sptr& signal,
                     float gain = 1,
                     float noise_variance = 1,
                     noise source = noise::fixed,
                     const decoder_options& options = {},
                     int threads = 1,
                     bool tags = true);

    virtual void set_gain(float gain) = 0;
    virtual void set_noise_variance(float noise_variance) = 0;
};

} // namespace gr::ldpcl
