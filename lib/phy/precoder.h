// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"
#include "phy/slot_layout.h"

namespace gr::ldpcl {

//! A row for each side: the source's, and then the destination's.
using row_pair = std::array<std::vector<complex>, 2>;

inline sender sender_on(int side) { return side == 0 ? from_source : from_destination; }
inline int side_of(sender end) { return end == from_source ? 0 : 1; }

/*!
 * \brief The weights with which two terminals' words reach the relay alike in every
 * subcarrier.
 *
 * Each weight is a common target over that terminal's channel. The target goes as the
 * root of the channels' gains, which leaves half of the equalising to the relay, and the
 * least noise for the power. Where a weight would pass most_power, the target falls for
 * both, and a subcarrier that has faded further is given up. So they stay aligned.
 *
 * Every node works them out from the same report.
 */
class precoder
{
public:
    //! Of one weight. Their mean is 1 for the weaker terminal, and less for the other.
    static constexpr float most_power = 4;

    explicit precoder(const slot_layout& layout);

    void design(const row_pair& channels);
    span<const complex> weights(int side) const { return d_weights[side]; }
    double power_db(int side) const;

    struct match {
        double degrees;  //!< the RMS angle, errors of amplitude included
        double level_db; //!< the SNR at which a lone word would decode as well as the sum
    };
    //! Over channels that may have changed since, with this \p noise in a resource
    //! element.
    match judge(std::array<span<const complex>, 2> channels, float noise) const;

private:
    float mean_power(int side) const;
    void aim(const row_pair& channels, float level);

    std::vector<int> d_columns; // that carry data
    row_pair d_weights;
};

//! Fills \p row with one side's weights times \p amplitude; they are 1 without \p design.
span<const complex>
weights_at(const precoder* design, int side, float amplitude, span<complex> row);

} // namespace gr::ldpcl
