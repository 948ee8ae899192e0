// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/air.h>
#include <gnuradio/sync_block.h>

namespace gr::ldpcl {

/*!
 * \brief Stands where a USRP source would.
 *
 * It tags rx_time, rx_rate and rx_freq at the start and after an overflow. Connect a
 * relay straight to it: only then does the air wait for the relay's answers.
 */
class LDPCL_API emulated_source : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<emulated_source>;

    static sptr make(const air::sptr& air, scenario::node radio);
};

} // namespace gr::ldpcl
