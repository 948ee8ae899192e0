// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/running_mean.h"
#include <gnuradio/ldpcl/radio_plan.h>

namespace gr::ldpcl {

//! Counts what became of a node's blocks.
class block_tally
{
public:
    void add(bool decoded)
    {
        (decoded ? d_decoded : d_failed)++;
        d_losses.add(decoded ? 0 : 1);
    }
    //! For a slot that is known to be lost, though none of it was heard.
    void add_unheard() { d_losses.add(1); }

    //! Whether it has lately lost so many that advice is due.
    bool is_losing() const
    {
        constexpr double notable = 0.1; // fewer are a link's ordinary bad luck
        return *d_losses > notable;
    }

    void describe(radio_status& status) const
    {
        status.blocks = d_decoded;
        status.failed_blocks = d_failed;
    }

private:
    static constexpr int memory = 64; // blocks: one lost slot is no cause for advice
    running_mean d_losses{ memory };
    uint64_t d_decoded = 0, d_failed = 0;
};

} // namespace gr::ldpcl
