// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/running_mean.h"
#include "base/span.h"

#include <gnuradio/logger.h>

namespace gr::ldpcl {

//! Checks the blocks of a user's signal, and warns once of each kind of fault.
class word_screen
{
public:
    explicit word_screen(gr::logger& owner) : d_log(owner) {}

    //! A bit for each block of \p n in \p words that is neither silent nor wild. They
    //! begin at sample \p first of their stream.
    uint8_t usable(span<const float> words, size_t n, uint64_t first);

private:
    bool passes(span<const float> word, uint64_t number);

    static constexpr int memory = 16; // blocks, so that a short one's peak is no fault

    gr::logger& d_log;
    running_mean d_power{ memory };
    bool d_warned_of_wild = false, d_warned_of_power = false;
};

} // namespace gr::ldpcl
