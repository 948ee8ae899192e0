// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/plan.h>

namespace gr::ldpcl {

//! Total powers in dB, for one geometry.
struct needed_powers {
    double decode, compress, direct;
};

//! Estimates, as a plan does, the powers at which a codebook loses one block in 100.
class LDPCL_API power_estimator
{
public:
    //! It makes every split and compression once, for all geometries.
    power_estimator(const codebook::sptr& book, decoding_order order);

    //! Each scheme has its best split or modulus, and its best shares.
    needed_powers at(const one_way_gains& gains) const;

private:
    std::vector<one_way_plan> d_plans;
};

} // namespace gr::ldpcl
