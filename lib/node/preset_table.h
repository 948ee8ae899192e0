// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/mac_plan.h"

#include <array>

namespace gr::ldpcl {

//! A preset that is named for its rate. A test holds each gap to the preset's decoder.
struct rate_preset {
    const char* name;
    double rate;   //!< to within 0.1
    double gap_db; //!< to the bound, on one Gaussian link
    //! To a plan without repeats. The others only fill the link's steps, and most have a
    //! floor.
    bool is_advised = true;
};
inline constexpr std::array<rate_preset, 15> rate_presets = { {
    { "rate-0.5", 0.5, 1.55 },
    { "rate-0.75", 0.75, 2.0 },
    { "rate-1.0", 1, 2.2 },
    { "rate-1.25", 1.25, 2.35, false },
    { "rate-1.5", 1.5, 1.75 },
    { "rate-2.0", 2, 1.3 },
    { "rate-2.25", 2.25, 2.05, false },
    { "rate-2.5", 2.5, 1.55 },
    { "rate-3.0", 3, 1.3 },
    { "rate-3.25", 3.25, 2.05, false },
    { "rate-3.5", 3.5, 1.3 },
    { "rate-4.0", 4, 1.3 },
    { "rate-4.25", 4.25, 1.35, false },
    { "rate-4.5", 4.5, 1.3 },
    { "rate-5.0", 5, 1.3 },
} };

//! Adds a codebook that needs an SNR of \p whole dB, and its shaped splits.
void add_entries(const codebook::sptr& book, double whole, mcs_table& all);

//! Those presets and their shaped splits. It is slow to make, so all callers share one.
std::shared_ptr<const mcs_table> preset_table();
//! Of that table's blocks, without making it.
int preset_table_length();

} // namespace gr::ldpcl
