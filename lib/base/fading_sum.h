// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>

namespace gr::ldpcl {

//! A weighted sum whose past fades. One over a stretch of time can be made on its own,
//! and joined to the earlier ones later.
struct fading_sum {
    double sum = 0, weight = 0;
    double kept = 1; //!< the share of what came before it that remains

    void add(double value, double its_weight = 1)
    {
        sum += its_weight * value;
        weight += its_weight;
    }
    void fade(double share) { *this = { share * sum, share * weight, share * kept }; }
    fading_sum followed_by(const fading_sum& later) const
    {
        return { later.kept * sum + later.sum,
                 later.kept * weight + later.weight,
                 later.kept * kept };
    }
    double mean() const { return sum / std::max(weight, 1e-300); }
};

} // namespace gr::ldpcl
