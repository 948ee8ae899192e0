// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/clipping_meter.h"
#include "phy/slot_receiver.h"

namespace gr::ldpcl {

//! A slot that a slot_listener has read, with all that the listener knew at that moment.
//! Any one thread may work on it, while the listener reads on.
class heard_slot
{
public:
    //! Unless it has a copy of the \p model, that must stand still while it is in use.
    heard_slot(const receiver_model& model, bool copies)
        : d_copy(copies ? std::make_unique<receiver_model>(model) : nullptr),
          d_model(copies ? *d_copy : model),
          d_receiver(d_model)
    {
    }

    slot_receiver& slot() { return d_receiver; }
    const slot_receiver& slot() const { return d_receiver; }
    const receiver_model& model() const { return d_model; }
    const slot_layout& layout() const { return d_model.layout(); }
    const slot_timing& timing() const { return d_timing; }
    const clipping_meter& clipping() const { return d_clipping; }
    //! The field of the first pilot set that was heard; null if none was.
    const control* leader() const
    {
        return d_leader ? d_receiver.heard(*d_leader) : nullptr;
    }

    //! Call one of the two when done with the slot, for the listener to learn from.
    void measure() { d_receiver.measure(*d_measured); }
    void measure_distortion() { d_receiver.measure_distortion(*d_measured); }
    const slot_measurements& measurements() const { return *d_measured; }
    //! After measure(); see slot_measurements::off_time.
    void note_off_time(sender who) { d_measured->off_time = who; }

private:
    friend class slot_listener;

    std::unique_ptr<receiver_model> d_copy;
    const receiver_model& d_model;
    slot_receiver d_receiver;
    slot_timing d_timing;
    std::optional<sender> d_leader;
    clipping_meter d_clipping;
    slot_measurements* d_measured = nullptr;
};

} // namespace gr::ldpcl
