/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include "scheme/split_impl.h"

#include <gnuradio/ldpcl/two_way_plan.h>

namespace gr::ldpcl {

//! The codebook whose shaping lattice lies in both terminals', so that it holds the sum.
codebook::sptr common_book(const std::array<codebook::sptr, 2>& books);

//! The inverse of \p weight among the split's resolution words; refuses if there is none.
int inverse_weight(const split& split, int weight);

//! The sum of two words of one codebook, each at an amplitude of the root of 1/2.
signal_set::sptr sum_of_two(const codebook& book);

//! Takes a terminal's own point out of the relay's word. Each thread needs its own.
class sum_splitter
{
public:
    //! \p side is 0 for terminal 1, and 1 for terminal 2.
    sum_splitter(const two_way_plan& plan, int side);
    explicit sum_splitter(split::sptr split, int own_weight = 1, int other_weight = 1);

    //! Gives the other terminal's resolution word.
    void extract(const int32_t* relayed, const int32_t* own, int32_t* other);

private:
    split::sptr d_split;
    resolver d_resolver;
    int d_own_weight, d_inverse;
};

} // namespace gr::ldpcl
