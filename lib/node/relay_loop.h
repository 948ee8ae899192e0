// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/relay_sender.h"

#include <mutex>

namespace gr::ldpcl {

//! The transmitter of a relay that hears on one thread and sends on another.
class relay_loop
{
public:
    relay_loop(const radio_plan& plan, int loop_delay);

    //! Forgets all that was sent. Nobody may be sending.
    void restart();

    //! Gives \p use the echo's canceller and the sender, for itself alone.
    template <typename Use>
    auto with(Use use)
    {
        const std::lock_guard lock(d_mutex);
        return use(d_parts.value().radio.self_interference(), d_parts.value().sender);
    }

    // Only the sending thread may use these.
    span<float> words() { return d_parts.value().radio.words(); }
    burst_maker& bursts() { return d_parts.value().radio.bursts(); }

private:
    struct parts {
        parts(const radio_plan& plan, int loop_delay)
            : radio(plan.book->n(), plan.sample_rate, plan.slot_length),
              sender(plan, loop_delay, radio)
        {
        }

        transmitter radio;
        relay_sender sender;
    };

    radio_plan d_plan;
    int d_loop_delay;
    std::mutex d_mutex;
    std::optional<parts> d_parts;
};

inline relay_loop::relay_loop(const radio_plan& plan, int loop_delay)
    : d_plan(plan), d_loop_delay(loop_delay), d_parts(std::in_place, plan, loop_delay)
{
}

inline void relay_loop::restart()
{
    const std::lock_guard lock(d_mutex);
    d_parts.emplace(d_plan, d_loop_delay);
}

} // namespace gr::ldpcl
