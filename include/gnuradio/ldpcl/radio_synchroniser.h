// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/radio_port.h>

namespace gr::ldpcl {

/*!
 * \brief A USRP source's samples in; slots out, less this radio's own echo.
 *
 * It follows the source's timing and carrier, and estimates each sender's channel. A slot
 * comes out for each place of the stream, heard or not.
 *
 * The optional message outputs "channel" and "status" are as a radio_receiver's.
 */
class LDPCL_API radio_synchroniser : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<radio_synchroniser>;

    static sptr make(const radio_port::sptr& port);

    //! Its blocks are those that were heard, of any other sender.
    virtual radio_status status() const = 0;
};

} // namespace gr::ldpcl
