// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/spreader.h"

namespace gr::ldpcl {

//! The MMSE equaliser for spread blocks. It weighs each cell by its own noise.
class equaliser
{
public:
    explicit equaliser(const slot_layout& layout);

    //! What one sender's cells went through. The noise includes any other signal.
    struct view {
        const seat& place;
        const grid& heard;
        const grid& response;
        const grid_powers& noise;

        complex matched(size_t cell) const
        {
            return times(heard[cell], std::conj(response[cell]));
        }
        float inverse_power(size_t cell) const
        {
            return 1 / (power_of(response[cell]) + noise[cell]);
        }
        complex estimate(size_t cell) const
        {
            return matched(cell) * inverse_power(cell);
        }
    };

    //! The variance of the error that estimate() leaves, for a word of power 1.
    float variance(const view& slot, size_t block) const;

    //! An unbiased estimate of the block's samples. Returns variance().
    float estimate(const view& slot, size_t block, span<float> word);

    //! The same for one row, whose noise is \p level and each column's \p excess.
    static float
    variance(span<const complex> response, float level, span<const float> excess);

private:
    spreader d_spreader;
    std::vector<complex> d_values;
};

} // namespace gr::ldpcl
