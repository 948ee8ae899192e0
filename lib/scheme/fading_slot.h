// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scheme/received_slot.h"
#include <vector>

namespace gr::ldpcl {

//! One block of the fading channel at the destination, over noise of variance 1. The
//! gains are known, but only the samples show whether the relay was silent.
class fading_slot final : public received_slot
{
public:
    explicit fading_slot(size_t n) : d_rest(n) {}

    void load(span<const float> samples, float source_gain, float relay_gain);
    //! For a source that turns out to have been silent.
    void drop_source() { d_source = 0; }

    bool holds(sender who, size_t block) const override;
    received_word observe(sender who, size_t block, span<float> scratch) override;
    bool cancel(sender who, size_t block, span<const float> word) override;

private:
    double odds_of_relay() const;

    std::vector<float> d_rest;       // less what is known
    float d_source = 0, d_relay = 0; // gains; 0 once cancelled
};

} // namespace gr::ldpcl
