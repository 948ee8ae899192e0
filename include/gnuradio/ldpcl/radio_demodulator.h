// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/radio_port.h>

namespace gr::ldpcl {

/*!
 * \brief Slots in; out, one sender's real samples at a gain of 1, and optionally the
 * variance of the noise on each.
 *
 * That noise includes the other sender's signal, unless it has been cancelled. A block
 * that was silent or not heard comes out as zeros with the variance unheard.
 */
class LDPCL_API radio_demodulator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<radio_demodulator>;

    static constexpr float unheard = 1e9f;

    static sptr make(const radio_port::sptr& port, radio_port::role sender);
};

} // namespace gr::ldpcl
