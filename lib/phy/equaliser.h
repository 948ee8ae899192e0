// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/dft_spreader.h"

namespace gr::ldpcl {

//! The MMSE equaliser for spread blocks. It weighs each resource element by its own
//! noise.
class equaliser
{
public:
    explicit equaliser(const slot_layout& layout);

    //! What one sender's resource elements went through. The noise includes any other
    //! signal.
    struct view {
        const pilot_set& place;
        const complex *heard, *response; // a value for each resource element
        const float* noise;

        float inverse_power(size_t element) const
        {
            return 1 / (power_of(response[element]) + noise[element]);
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
    dft_spreader d_spreader;
    std::vector<complex> d_gains; // of one block's resource elements
    std::vector<float> d_noise;
};

//! The MMSE estimate of each resource element of some \p blocks, and the \p known
//! elsewhere.
void estimate_elements(const equaliser::view& slot,
                       uint8_t blocks,
                       const grid& known,
                       grid& all);

//! Gives each row of \p noise the \p level, and each column's \p excess on top.
void fill_noise_rows(float level, span<const float> excess, grid_powers& noise);

//! Counts the \p blocks of a sender that are not known as noise.
void add_interference(const pilot_set& place,
                      uint8_t blocks,
                      span<const complex> response,
                      grid_powers& noise);

} // namespace gr::ldpcl
