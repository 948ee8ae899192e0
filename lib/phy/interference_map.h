// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/slot_layout.h"

namespace gr::ldpcl {

//! How another transmitter has hit a slot.
struct interference_hit {
    float bursts = 0;       //!< the share of the symbols that are hit across the band
    bool is_narrow = false; //!< some subcarriers are, throughout

    bool any() const { return bursts > 0 || is_narrow; }
    float share_of_time() const { return is_narrow ? 1 : bursts; }
};

/*!
 * \brief Finds where a slot holds more noise than elsewhere, from what its pilots leave.
 *
 * The excess is the sum of a part for each symbol, which a wideband burst raises, and one
 * for each group of subcarriers, which a narrow signal does. The layout must outlive it.
 */
class interference_map
{
public:
    explicit interference_map(const slot_layout& layout);

    //! Forgets the pilots, and all that was found.
    void clear();
    //! \p left: the power that the fit has left in that resource element.
    void add_pilot(uint32_t element, float left)
    {
        d_pilots.push_back({ element, left });
    }
    //! From the pilots that were added, which it then forgets.
    void find(bool seeks_narrow);

    const interference_hit& hit() const { return d_hit; }
    // These mean nothing unless there is a hit.
    float clean_noise() const { return d_clean; }
    //! For each resource element, the noise above that.
    const grid_powers& excess() const { return d_excess; }

private:
    struct pilot {
        uint32_t element;
        float left;
    };
    struct group_sums {
        float left = 0, weight = 0;
    };

    void measure_symbols();
    void find_bursts();
    void find_narrow();

    const slot_layout& d_layout;
    std::vector<pilot> d_pilots;
    std::vector<float> d_symbols, d_groups; // the excess of each
    std::vector<group_sums> d_sums;
    grid_powers d_excess;
    interference_hit d_hit;
    float d_clean = 0;
};

} // namespace gr::ldpcl
