// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/radio_plan.h>

namespace gr::ldpcl {

/*!
 * \brief The destination's modem: a USRP source's samples in, lattice points out.
 *
 * It decodes and cancels the relay's word, then decodes the source's. Without the relay's
 * word it tries the direct link alone. It follows any split and either waveform, but
 * yields only points of its plan's codebook.
 *
 * A lost block is left out, unless its place is to be kept. It then has the tag "lost",
 * whose value is the symbol "undecoded" or "unheard".
 *
 * Three optional message outputs come up to 20 times in a second of samples:
 * - "symbols": complex PDUs, each a block's equalised samples in pairs;
 * - "channel": complex PDUs, each a response over the used subcarriers and DC, lowest
 *   first;
 * - "status": status() as a dictionary, with nil for what is not measured.
 *
 * There is a PDU for each sender that is heard. Its metadata "sender" is the symbol
 * "source" or "relay".
 */
class LDPCL_API radio_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<radio_receiver>;

    static sptr make(const radio_plan& plan);
    //! So many \p threads read slots side by side. The output is the same for any number,
    //! and over 5 are not used.
    static sptr make(const radio_plan& plan, lost_blocks lost, int threads = 1);

    virtual radio_status status() const = 0;
};

} // namespace gr::ldpcl
