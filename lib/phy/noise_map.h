// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"

#include <vector>

namespace gr::ldpcl {

//! Learns which columns hold more noise than the rest: spurs, and other radios' signals.
class noise_map
{
public:
    explicit noise_map(int columns);

    //! Takes the mean power that so many \p elements left, which need not be whole.
    void add(size_t column, float power, float elements);

    //! Brings the results below up to date.
    void update();

    //! Forgets this column, and the excess that falls away on either side of it.
    void forget(size_t column);
    void forget();

    //! Each column's noise above the median one's; 0 where chance would explain it.
    span<const float> excess() const { return d_excess; }
    //! The median noise over each column's own.
    span<const float> weights() const { return d_weights; }

private:
    std::vector<float> d_means, d_counts, d_excess, d_weights, d_sorted;
};

} // namespace gr::ldpcl
