// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/signal_survey.h"
#include "phy/slot_listener.h"
#include <gnuradio/ldpcl/radio_status.h>

namespace gr::ldpcl {

//! Which slots a node that takes turns hears.
struct listening_schedule {
    std::function<bool(uint16_t number)> listens = nullptr; //!< empty for all
    //! Such slots in a row without a sender, before it lets go. It outlasts a fade.
    int patience = 12;
};

//! The samples that a stream holds: two slots behind, the present one and one ahead, and
//! the reach of a search.
inline size_t window_for(int slot_length)
{
    constexpr size_t slots = 4, search = 8192;
    return slots * slot_length + search;
}

//! A stream of samples, as a row of slots.
class slot_stream
{
public:
    virtual ~slot_stream() = default;

    virtual sample_window& samples() = 0;

    //! Samples were lost, and the stream goes on at \p index.
    virtual void jump(int64_t index) = 0;

    //! Moves on to the next slot, and reads it unless it is another's turn to.
    virtual bool next() = 0;
    virtual bool locked() const = 0;
    //! Whether next() will do no more than move on by a slot, so that it need not wait
    //! for the slots that are out.
    virtual bool is_steady() const = 0;

    //! Whether anybody was heard in it. If so, have the listener hand it over.
    virtual bool heard() const = 0;

    virtual slot_listener& listener() = 0;
    virtual const slot_listener& listener() const = 0;

    //! Of this slot; empty until one has been heard.
    virtual std::optional<uint16_t> number() const = 0;

    //! For sending so many slots later.
    virtual slot_timing timing_after(int slots) const = 0;

    //! A signal that is there, though no search finds its slots.
    virtual std::optional<signal_survey::finding> stranger() const
    {
        return std::nullopt;
    }
    virtual void describe(double sample_rate, radio_status& status) const = 0;
};

} // namespace gr::ldpcl
