// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/plan.h>

namespace gr::ldpcl {

/*!
 * A half-duplex relay sends in every other slot, and the source in the rest. The
 * destination adds up both copies.
 */
enum class baseline {
    direct,      //!< no relay
    half_duplex, //!< decode and forward; silent if it fails
    amplify      //!< half duplex too, scaled to its power in each block
};

//! Another way to carry a plan's net rate over its channel, at a given mean power.
struct LDPCL_API baseline_plan {
    baseline_plan(baseline kind, const one_way_plan& ours, double power_db);

    //! One link of gain 1.
    baseline_plan(const codebook::sptr& book, double power_db, const std::string& fading);

    baseline kind;
    codebook::sptr book; //!< the lowest that has the rate; any slots to spare stay idle
    one_way_gains gains; //!< with no echo
    std::string fading;
    double duty = 1; //!< the share of the slots in which a node sends
    double source_power = 0, relay_power = 0; //!< in those

    // Of an ideal code at the net rate.
    double bound_db = 0;          //!< the least mean power, without fading
    std::optional<double> outage; //!< with fading, at these shares of the power
};

//! With the plan's fading, at the best shares of this total power.
LDPCL_API double cut_set_outage(const one_way_plan& ours, double power_db);

} // namespace gr::ldpcl
