// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/loop_probe.h"

#include <gnuradio/block.h>

namespace gr::ldpcl {

//! Runs a loop_probe between a radio's source and sink, for ldpcl radio calibrate.
class LDPCL_API radio_probe : virtual public gr::block
{
public:
    static std::shared_ptr<radio_probe> make(double sample_rate);

    virtual std::vector<probe_result> results() const = 0;
    virtual echo_model::sptr echo() const = 0;
    virtual bool finished() const = 0;
};

} // namespace gr::ldpcl
