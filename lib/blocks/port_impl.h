// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/cue_queue.h"
#include "node/relay_loop.h"

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/radio_port.h>

#include <atomic>

namespace gr::ldpcl {

class port_impl final : public radio_port
{
public:
    using sptr = std::shared_ptr<port_impl>;

    port_impl(const radio_plan& plan, role node, int loop_delay, int threads);

    //! The port that a block was given. Refuses the one role that cannot have \p block.
    static sptr of(const radio_port::sptr& port, const char* block, role unfit);
    //! Refuses one whom this radio cannot hear.
    sender heard(role other) const;

    const radio_plan& plan() const override { return d_plan; }
    role node() const override { return d_role; }
    int lag() const override { return d_plan.delay * d_plan.slot_blocks; }
    int slot_size() const override { return d_slot_size; }

    int threads() const { return d_threads; }
    const slot_layout& layout() const { return d_layout; }
    //! Slots for a buffer. A scheme may well hold them for D, to cancel what it learns.
    long buffered_slots() const;

    //! For a slot_header; the same for ports of one plan and role.
    uint64_t origin() const { return d_origin; }
    //! If a slot is not of such a port, logs that as the error of \p reader.
    bool accepts(const slot_header& header, gr::logger& reader) const;

    //! What the two blocks of a relay share.
    struct relay_state {
        relay_state(const radio_plan& plan, int loop_delay)
            : loop(plan, loop_delay), cues(plan)
        {
        }

        relay_loop loop;
        cue_queue cues;
        //! In the flowgraph that is starting or running.
        std::atomic<int> synchronisers = 0, modulators = 0;
    };
    //! Null for another role.
    relay_state* relay() { return d_relay ? &*d_relay : nullptr; }

private:
    radio_plan d_plan;
    role d_role;
    int d_threads;
    slot_layout d_layout;
    int d_slot_size;
    uint64_t d_origin;
    std::optional<relay_state> d_relay;
};

//! Counts a block in one of a relay_state's counts, from its wiring until it stops.
class enrolment
{
public:
    explicit enrolment(std::atomic<int>* count) : d_count(count) {}
    enrolment(const enrolment&) = delete;
    enrolment& operator=(const enrolment&) = delete;
    ~enrolment() { set(false); }

    void set(bool counted)
    {
        if (d_count != nullptr && std::exchange(d_counted, counted) != counted)
            *d_count += counted ? 1 : -1;
    }

private:
    std::atomic<int>* d_count;
    bool d_counted = false;
};

} // namespace gr::ldpcl
