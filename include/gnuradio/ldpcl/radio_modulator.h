// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/radio_port.h>

namespace gr::ldpcl {

/*!
 * \brief Any real signal in, n samples to a block and of mean power 1; a burst for a USRP
 * sink out.
 *
 * A block of zeros is left empty on the air. So is one that holds a NaN, with a warning.
 *
 * A source's first block follows its opening slots, and its input sets the pace. A
 * relay's block k goes out with the source's block k, so it must be there
 * radio_port::lag() blocks before the relay hears that. The relay's port needs a
 * radio_synchroniser in the same flowgraph.
 *
 * The message port "async_msgs" takes the sink's reports.
 */
class LDPCL_API radio_modulator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<radio_modulator>;

    static sptr make(const radio_port::sptr& port);

    //! For a source; see radio_transmitter.
    virtual void set_start_time(double seconds) = 0;
    //! See radio_transmitter.
    virtual std::optional<double> end_time() const = 0;

    virtual radio_status status() const = 0;
};

} // namespace gr::ldpcl
