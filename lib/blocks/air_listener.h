// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/air_impl.h"

#include <gnuradio/block.h>

namespace gr::ldpcl {

//! An emulated source, as the blocks downstream of it may know it.
class air_listener
{
public:
    virtual ~air_listener() = default;
    virtual air_impl& medium() const = 0;
    virtual scenario::node radio() const = 0;
};

//! Those from which a stream leads to \p reader, which has been wired.
std::vector<const air_listener*> listeners_before(gr::block& reader);

} // namespace gr::ldpcl
