// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/link_plan.h>

namespace gr::ldpcl {

/*!
 * \brief Either end of an adaptive link: a USRP source's samples in, timed bursts for its
 * sink out. It chooses its own rate, split and power, and sends again what is lost.
 *
 * With bytes, the source has a second input and the destination a second output, and each
 * block ends once the stream is confirmed or given up. With \p both_ways, each has both.
 * With packets, both ends take and give PDUs on "pdus", and run for ever. "async_msgs"
 * takes the sink's reports.
 */
class LDPCL_API link_end : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<link_end>;

    //! Where they take turns, the source's clock is the one that the others follow.
    enum class role { source, destination };

    //! \p threads: see radio_receiver.
    static sptr make(const link_plan& plan,
                     role end,
                     bool packets = false,
                     bool both_ways = false,
                     int threads = 1);

    //! Tells it that its radio receives on TX/RX, and so hears nothing during a burst.
    //! Only the mode "turns" allows that.
    virtual void set_one_antenna(bool one) = 0;

    //! The air time that packets may take up while they wait: 0.12 s unless set, and
    //! up to 10 s. When it is full, the longest IP flow loses one.
    virtual void set_queue(double seconds) = 0;

    //! When all that it has written will have left, on the radio's clock.
    virtual std::optional<double> end_time() const = 0;

    //! Of the radio: the "source" is the other end, whichever this is.
    virtual radio_status status() const = 0;
    virtual link_status link() const = 0;

    //! link() as it was every 50 ms, or less often in a run of over 200 s.
    virtual std::vector<link_status> history() const = 0;
};

} // namespace gr::ldpcl
