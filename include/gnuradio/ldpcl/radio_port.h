// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/radio_plan.h>

namespace gr::ldpcl {

/*!
 * \brief One radio, as its radio_modulator, radio_synchroniser, radio_demodulator and
 * radio_canceller share it: its timing, and what it has sent.
 *
 * A place in their streams is a place on the air. Block k of the source and block k of
 * the relay share their resource elements, as in a gaussian_channel, and come out of a
 * demodulator as block k. The port closes the relay's loop, which streams cannot.
 */
class LDPCL_API radio_port
{
public:
    using sptr = std::shared_ptr<radio_port>;

    enum class role { source, relay, destination };

    //! \p loop_delay: for a relay, as in radio_relay::make(). \p threads: for its
    //! synchroniser and each canceller, as in radio_receiver::make().
    static sptr
    make(const radio_plan& plan, role node, int loop_delay = 0, int threads = 1);
    virtual ~radio_port() = default;

    virtual const radio_plan& plan() const = 0;
    virtual role node() const = 0;

    //! The blocks by which a relay must delay what it hears: D times slot_blocks.
    virtual int lag() const = 0;
    //! The bytes in an item of a stream of slots. Only this process can read those.
    virtual int slot_size() const = 0;
};

} // namespace gr::ldpcl
