// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/plan.h>

// What the whole nodes are made of under a plan with fading. Both blocks read each slot's
// fading from the tag that a gaussian_channel puts on its first sample.

namespace gr::ldpcl {

//! Its value has an amplitude for each of the channel's inputs.
const pmt::pmt_t& fading_key();

class LDPCL_API fading_block : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<fading_block>;

    //! Samples to words of power 1, or silence. Its tuning is a gain, a variance and a
    //! step.
    static sptr make_relay(const one_way_plan& plan);

    //! Samples to points. Its tuning is the source's gain and the relay's.
    static sptr make_destination(const one_way_plan& plan);
};

} // namespace gr::ldpcl
