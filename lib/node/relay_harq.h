// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/harq_buffer.h"
#include "phy/slot_receiver.h"
#include "phy/transmitter.h"

namespace gr::ldpcl {

/*!
 * \brief Hybrid ARQ on the first hop, for whole words.
 *
 * The relay keeps the blocks that it could not decode. An end answers each with a slower
 * block that holds only its cosets. The relay completes the first by that, and forwards
 * it in the place of the second.
 */
class relay_harq
{
public:
    relay_harq(const mac_plan& plan, size_t lanes);

    //! Takes the samples of the \p failed blocks. Any thread may.
    void observe(size_t lane, slot_receiver& slot, sender who, uint8_t failed);
    //! Keeps those. Returns the planes to ask for, or 0.
    int keep(size_t lane, uint16_t number, const split::sptr& words);

    //! For a slot that answers such requests, and whose decoded \p points are of that \p
    //! book. Gives the transmitter the words that they complete, and makes \p what name
    //! those.
    void complete(uint16_t number,
                  const codebook& book,
                  span<const int32_t> points,
                  control& what,
                  transmitter& sender);

private:
    struct lane_state {
        std::vector<float> words;
        std::array<std::optional<float>, block_place::most_in_slot> variances;
    };

    const mcs_entry* complete(block_place place, span<uint8_t> payload, span<float> word);

    size_t d_n;
    harq_buffer d_buffer;
    payload_codec d_codec;
    std::vector<lane_state> d_lanes;
    std::vector<int32_t> d_point;
};

} // namespace gr::ldpcl
