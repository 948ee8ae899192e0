// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scheme/received_slot.h"
#include <gnuradio/ldpcl/plan.h>

namespace gr::ldpcl {

/*!
 * \brief Any number of blocks of the Gaussian channel, one after the other.
 *
 * The gains and variances are a plan's, which knows what will have been cancelled when.
 * It cancels in the caller's samples.
 */
class gaussian_slot final : public received_slot
{
public:
    gaussian_slot(span<float> samples, size_t n, reception end, reception relay = {})
        : d_samples(samples), d_n(n), d_end(std::move(end)), d_relay(std::move(relay))
    {
    }

    bool holds(sender who, size_t /*block*/) const override
    {
        return heard(who).signal != nullptr;
    }

    received_word observe(sender who, size_t block, span<float> /*scratch*/) override
    {
        return { at(block), heard(who).gain, heard(who).noise_variance };
    }

    bool cancel(sender who, size_t block, span<const float> word) override
    {
        float* sample = at(block);
        for (const float value : word.first(d_n))
            *sample++ -= heard(who).gain * value;
        return true;
    }

    // In one pass, and rounded as by the Canceller block.
    bool cancel_point(sender who,
                      size_t block,
                      const signal_model& signal,
                      const int32_t* point,
                      span<float> /*scratch*/) override
    {
        signal.modulate(point, -heard(who).gain, at(block), at(block), 1);
        return true;
    }

private:
    const reception& heard(sender who) const
    {
        return who == from_relay ? d_relay : d_end;
    }
    float* at(size_t block) const { return d_samples.subspan(block * d_n, d_n).data(); }

    span<float> d_samples;
    size_t d_n;
    reception d_end, d_relay;
};

} // namespace gr::ldpcl
