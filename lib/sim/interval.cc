/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/interval.h"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>

namespace gr::ldpcl {

std::pair<double, double>
error_interval(double errors, double squares, double blocks, double size)
{
    const double rate = errors / (blocks * size);
    const double spread = squares / (blocks * size * size) - rate * rate;
    // Without a spread to go by, assume the worst: that blocks fail whole.
    const double trials =
        spread > 0
            ? std::clamp(blocks * rate * (1 - rate) / spread, blocks, blocks * size)
            : blocks;
    const double hits = rate * trials;
    return { rate > 0 ? boost::math::ibeta_inv(hits, trials - hits + 1, 0.025) : 0.0,
             rate < 1 ? boost::math::ibeta_inv(hits + 1, trials - hits, 0.975) : 1.0 };
}

} // namespace gr::ldpcl
