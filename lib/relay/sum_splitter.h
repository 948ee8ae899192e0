/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include "relay/split_impl.h"

#include <gnuradio/ldpcl/two_way_plan.h>

namespace gr::ldpcl {

//! The inverse of \p weight among the split's resolution words; refuses if there is none.
int inverse_weight(const split& split, int weight);

//! Takes a terminal's own point out of the relay's word. Each thread needs its own.
class sum_splitter
{
public:
    //! \p side is 0 for terminal 1, and 1 for terminal 2.
    sum_splitter(const two_way_plan& plan, int side);

    //! Gives the other terminal's resolution word.
    void extract(const int32_t* relayed, const int32_t* own, int32_t* other);

private:
    split::sptr d_split;
    resolver d_resolver;
    int d_own_weight, d_inverse;
};

} // namespace gr::ldpcl
