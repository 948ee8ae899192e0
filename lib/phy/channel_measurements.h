// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/complex.h"
#include "base/fading_sum.h"
#include <array>
#include <vector>

namespace gr::ldpcl {

//! One tile's least-squares fit of a channel_basis, and the noise in each of its pilots.
struct tile_fit {
    static constexpr size_t most_modes = 40, most_orders = 3;

    std::array<complex, most_modes * most_orders> coefficients; //!< each order's in turn
    double noise = 1;
};

//! What one slot shows of a sender's channel.
struct channel_measurements {
    std::vector<tile_fit> tiles;
    bool is_sampled = false;  //!< or else the tiles mean nothing
    double misfit = 0;        //!< in a pilot, as the slot's first fit left it
    fading_sum jitter;        //!< the variance of its symbols' phases
    bool has_changed = false; //!< the shapes that were learnt did not fit it
};

} // namespace gr::ldpcl
