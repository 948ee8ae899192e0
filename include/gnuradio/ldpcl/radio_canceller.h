// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/radio_port.h>

namespace gr::ldpcl {

/*!
 * \brief Slots on input 0, and one sender's real samples on input 1; out, the slots
 * without them.
 *
 * The samples are those that went into the sender's radio_modulator, place for place. Its
 * distortion is taken out too, and the channels are estimated again. A block of zeros
 * stands for one that is not known, and stays in as noise. So do all blocks once input 1
 * has ended.
 */
class LDPCL_API radio_canceller : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<radio_canceller>;

    static sptr make(const radio_port::sptr& port, radio_port::role sender);
};

} // namespace gr::ldpcl
