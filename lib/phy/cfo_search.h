// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/ofdm.h"

#include <optional>

namespace gr::ldpcl {

/*!
 * \brief Guesses the carrier of a signal that may be far off, and mirrored.
 *
 * Matched filters for all of those would take a core. The cyclic prefixes show where
 * symbols lie, and the carrier but for whole subcarriers. The steps from one training
 * element to the next, which a channel hardly changes, show the rest. The layout must
 * outlive it.
 */
class cfo_search
{
public:
    //! In cycles a sample: two 25 ppm crystals at 2.4 GHz are 0.06 apart at 2 MS/s.
    static constexpr double widest_offset = 0.08;

    explicit cfo_search(const slot_layout& layout);

    //! For a slot that starts in the first \p starts of \p samples, which hold a tile
    //! more. Only the carrier and the mirroring are set.
    std::optional<slot_timing>
    guess(span<const complex> samples, size_t starts, int pilot_set);

private:
    struct symbols {
        size_t start;
        double fraction; //!< of a subcarrier
    };

    std::optional<symbols> find_prefixes(span<const complex> samples);
    //! The best shift of the row, in subcarriers, and its score.
    std::pair<int, float> match_steps(const pilot_set& place);

    const slot_layout& d_layout;
    int d_widest; // in subcarriers
    ofdm d_ofdm;
    std::vector<complex> d_products, d_folded, d_row, d_sums;
};

} // namespace gr::ldpcl
