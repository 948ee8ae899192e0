// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/air_listener.h"

#include "blocks/wiring.h"

namespace gr::ldpcl {

std::vector<const air_listener*> listeners_before(gr::block& reader)
{
    std::vector<const air_listener*> found;
    for (const block_sptr& block :
         blocks_up_to(cast_to_block_sptr(reader.to_basic_block())))
        if (const auto* listener = dynamic_cast<const air_listener*>(block.get()))
            found.push_back(listener);
    return found;
}

} // namespace gr::ldpcl
