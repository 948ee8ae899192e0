// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"
#include "phy/fourier.h"
#include "phy/slot_layout.h"

namespace gr::ldpcl {

/*!
 * \brief DFT spreading: spreads a block over its resource elements, which lie all over
 * the slot, with one Fourier transform.
 *
 * A lattice's upper bits have little or no coding, so a faded subcarrier would lose them.
 * Spread, every coordinate meets the same mean channel. The layout must outlive it.
 */
class dft_spreader
{
public:
    explicit dft_spreader(const slot_layout& layout);

    span<const uint32_t> elements(const pilot_set& place, size_t block) const;

    //! Samples of power 1 give resource elements of power 1.
    void spread(const pilot_set& place, size_t block, span<const float> word, grid& slot);

    //! For gather(), in the order of elements().
    span<complex> spectrum() { return { d_reverse.input(), d_size }; }
    void gather(const pilot_set& place, float gain, span<float> word);

private:
    size_t d_n, d_size;
    fourier d_forward, d_reverse;
};

} // namespace gr::ldpcl
