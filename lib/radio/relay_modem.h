// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice/point_decoder.h"
#include "radio/echo_canceller.h"
#include "radio/slot_reader.h"
#include "relay/split_impl.h"

namespace gr::ldpcl {

//! The relay, from the samples that it hears to the bursts that it sends.
class relay_modem
{
public:
    relay_modem(const radio_plan& plan, int loop_delay);

    sample_window& samples() { return d_reader.samples(); }
    void jump(int64_t index);

    //! What to send for the next slot; empty once the samples are used up.
    std::optional<burst_parts> step();

    const std::string& mismatch() const { return d_reader.mismatch(); }
    radio_status status(double sample_rate) const;

private:
    content decode(content offered);
    void measure_residue();

    radio_plan d_plan;
    int d_loop_delay;
    slot_reader d_reader;
    echo_canceller d_canceller;
    point_decoder d_decoder;
    resolver d_resolver;
    burst_maker d_bursts;
    std::vector<float> d_word;
    std::vector<int32_t> d_points;
    std::optional<int64_t> d_busy_until;
    running_mean d_residue{ 64 };
    radio_status d_counts;
};

} // namespace gr::ldpcl
