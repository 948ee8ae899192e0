// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/require.h"
#include "base/worker_pool.h"
#include "phy/slot_listener.h"

namespace gr::ldpcl {

//! The pool of whoever works on a listener's slots.
class slot_workers : public worker_pool
{
public:
    explicit slot_workers(int threads)
        : worker_pool(
              std::min(require_within("threads", threads, 1, most_workers), useful),
              alertness)
    {
    }

    //! For the listener. Even two threads need all, as slots take unequal times.
    size_t lanes() const { return workers() > 1 ? slot_listener::learning_lag : 1; }

private:
    static constexpr int useful = slot_listener::learning_lag + 1; // and the transmitter
    //! It outlasts the gap between two calls of a block that has samples waiting.
    static constexpr std::chrono::microseconds alertness{ 500 };
};

} // namespace gr::ldpcl
