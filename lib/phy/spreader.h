// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"
#include "phy/fourier.h"
#include "phy/slot_layout.h"

namespace gr::ldpcl {

/*!
 * \brief Spreads a block over its cells, which lie all over the slot, with one Fourier
 * transform.
 *
 * A lattice's upper bits have little or no coding, so a faded bin would lose them.
 * Spread, every coordinate meets the same mean channel. The layout must outlive it.
 */
class spreader
{
public:
    explicit spreader(const slot_layout& layout);

    span<const uint32_t> cells(const seat& place, size_t block) const;

    //! Samples of power 1 give cells of power 1.
    void spread(const seat& place, size_t block, span<const float> word, grid& slot);

    //! \p values are in the order of cells().
    void
    gather(const seat& place, span<const complex> values, float gain, span<float> word);

private:
    size_t d_n, d_size;
    fourier d_forward, d_reverse;
};

} // namespace gr::ldpcl
