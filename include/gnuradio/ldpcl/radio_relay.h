// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/link_plan.h>

namespace gr::ldpcl {

/*!
 * \brief The full-duplex relay: a USRP source's samples in, a timed burst for its sink
 * out.
 *
 * It cancels its own signal, decodes the source, and sends each block's resolution word
 * D slots later, on the source's timing and carrier. For a block that it could not decode
 * it sends no word. It follows the source to any preset of its plan's length.
 *
 * The message port "async_msgs" takes the sink's reports. The optional message outputs
 * "symbols", "channel" and "status" are as a radio_receiver's; here the channel of the
 * sender "relay" is the echo.
 */
class LDPCL_API radio_relay : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<radio_relay>;

    //! \p loop_delay: the samples from a tx_time to the rx_time of its echo, within 4. A
    //! relay that hears itself finds that out, and corrects it. \p threads: see
    //! radio_receiver.
    static sptr make(const radio_plan& plan, int loop_delay = 0, int threads = 1);

    //! The relay of an adaptive link, which forwards both ways.
    static sptr make(const link_plan& plan, int loop_delay = 0, int threads = 1);

    //! When all that it has written will have left, on the radio's clock. A sink's stop()
    //! does not wait for that. Empty unless it has sent a timed burst.
    virtual std::optional<double> end_time() const = 0;

    virtual radio_status status() const = 0;
};

} // namespace gr::ldpcl
