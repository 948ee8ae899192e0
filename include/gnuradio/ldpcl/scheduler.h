// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/signal_set.h>

namespace gr::ldpcl {

/*!
 * \brief Keeps block-Markov time for a node's samples, with a forwarding delay of D
 * blocks.
 *
 * - source: passes its input on, and adds D silent blocks when that ends, during which
 *   the relay finishes.
 * - relay: sends D silent blocks first.
 * - destination: output 0 is slot t + D, which holds block t's resolution word. Output 1,
 *   if connected, is slot t, which holds block t itself.
 */
class LDPCL_API scheduler : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<scheduler>;

    enum class role { source, relay, destination };

    static sptr make(const signal_set::sptr& signal, role node, int delay = 1);
};

} // namespace gr::ldpcl
