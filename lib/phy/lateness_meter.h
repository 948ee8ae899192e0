// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/slot_listener.h"

namespace gr::ldpcl {

//! Measures at the relay how late an end's slots come, so that it can be told.
class lateness_meter
{
public:
    //! A search needs so many samples past the slot.
    static int margin(const slot_listener& listener);

    explicit lateness_meter(sender who) : d_who(who) {}

    //! For a slot that could not be read, and that is \p due at that sample. It loads the
    //! listener's receiver again. What it finds is for note().
    std::optional<double>
    search(slot_listener& listener, const sample_window& samples, double due) const;
    void note(double samples);

    //! For one that has been read and measured. Returns whether it is off time.
    bool measure(const heard_slot& heard, double due);

    //! Gives each measurement a few times, as a report may be lost; nothing if on time.
    std::optional<int> report();

private:
    sender d_who;
    int d_lateness = 0, d_reports_left = 0;
};

} // namespace gr::ldpcl
