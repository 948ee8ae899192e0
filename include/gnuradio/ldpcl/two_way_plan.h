/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include <array>
#include <gnuradio/ldpcl/plan.h>

namespace gr::ldpcl {

/*!
 * \brief Amplitude gains; the defaults are the paper's geometry. Noise variances are 1.
 *
 * The letters are those of the one-way channel: s is terminal 1, and d is terminal 2.
 */
struct two_way_gains {
    double sr = 2, rd = 32, sd = 1;
    std::optional<double> rs, dr, ds; //!< the same links backwards, if they differ
};

//! Least total power, in dB, at which the bound allows both terminals' rates.
LDPCL_API double
two_way_bound_db(double rate_1, double rate_2, const two_way_gains& gains = {});

struct two_way_options : plan_options {
    codebook::sptr book_2;                 //!< terminal 2's, if its L differs
    std::array<int, 2> weights = { 1, 1 }; //!< the relay decodes m1 u1 + m2 u2
};

//! All that two terminals and their relay agree on. Arrays hold terminal 1, then 2.
struct LDPCL_API two_way_plan {
    //! Spends a total power of \p gap_db above the bound.
    two_way_plan(const codebook::sptr& book,
                 double gap_db,
                 const two_way_gains& gains = {},
                 const two_way_options& options = {});

    std::array<codebook::sptr, 2> books;
    std::array<int, 2> weights;
    ldpcl::split::sptr split; //!< the relay's
    two_way_gains gains;      //!< with all six filled in
    int delay;
    double bound_db;
    std::array<double, 2> source_powers{};
    double relay_power = 0;

    reception at_relay;                   //!< the sum
    std::array<reception, 2> resolutions; //!< the relay's word, at each terminal
    std::array<reception, 2> vestigials;  //!< the other terminal's; no signal if "whole"

    //! Names each stage that cannot decode at this power.
    std::vector<std::string> warnings;
};

} // namespace gr::ldpcl
