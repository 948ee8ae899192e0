// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/radio_plan.h>

#include <functional>

namespace gr::ldpcl {

/*!
 * \brief The source's modem: shaped points in, samples for a USRP sink out.
 *
 * Empty slots go first, for the receivers to lock on, and last, for the relay to finish
 * in. The message port "async_msgs" takes the sink's reports.
 */
class LDPCL_API radio_transmitter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<radio_transmitter>;

    /*!
     * \param idle_time seconds that blocks may wait for more, before idle slots push them
     * through the relay; 0 is for ever
     * \param continuous idle slots then go on, as a radio needs. The emulated air waits
     * for its source.
     */
    static sptr
    make(const radio_plan& plan, double idle_time = 0.2, bool continuous = true);

    /*!
     * \brief Sends one timed burst from this time on the radio's clock. Call it before
     * starting.
     *
     * Otherwise the samples are one untimed stream, which an underrun shifts for good.
     */
    virtual void set_start_time(double seconds) = 0;

    /*!
     * \brief Paces a timed burst by the radio's clock, in place of the idle time. Call it
     * before starting.
     *
     * A slot that is not full then goes \p lead seconds before it is due, so data does
     * not wait behind idle slots in the radio's buffer. \p now is called about 1000 times
     * a second, from the block's thread.
     */
    virtual void set_clock(std::function<double()> now, double lead = 0.008) = 0;

    /*!
     * \brief Marks the end of the stream for so many samples longer. Call it before
     * starting.
     *
     * That pushes the data through a radio which drops what it holds when it is closed,
     * and has no clock to wait on. The default outlasts a HackRF's buffers.
     */
    virtual void set_flush_samples(int samples = default_flush_samples) = 0;
    static constexpr int default_flush_samples = 1 << 21;

    //! When all that it has written will have left, on the radio's clock. A sink's stop()
    //! does not wait for that. Empty unless it has sent a timed burst.
    virtual std::optional<double> end_time() const = 0;

    virtual radio_status status() const = 0;
};

} // namespace gr::ldpcl
