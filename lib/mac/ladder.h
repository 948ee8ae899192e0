// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/split.h>

#include <optional>

namespace gr::ldpcl {

//! A rung of the ladder of presets with one of its splits, and the SNRs, in dB, at which
//! each kind of word is lost 3 times in 100.
struct rung {
    split::sptr words;
    double whole_db, resolution_db;
    std::optional<double> vestigial_db; //!< unless the split is "whole"

    int bytes() const { return words->book()->bits() / 8; }
};

//! By rising rate, each preset's "whole" first. Made at the first call.
const std::vector<rung>& ladder();

} // namespace gr::ldpcl
