// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>

namespace gr::ldpcl {

//! Where a slot is decoded, when several are at once.
struct work_place {
    //! The most that may be. Slots so far apart are decoded one after the other.
    static constexpr size_t phases = 4;

    size_t lane = 0;   //!< its working memory, until it is done with
    size_t worker = 0; //!< the thread
    size_t phase = 0;  //!< its count among the slots, modulo phases
};

} // namespace gr::ldpcl
