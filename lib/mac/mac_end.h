// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/access_policy.h"

namespace gr::ldpcl {

/*!
 * \brief The MAC at an end of the adaptive link. It keeps the streams, the queue, the
 * levels and the timing advance, and knows when it has finished or failed.
 *
 * The plan's mode chooses its access_policy. For each slot: set_time(); hear() each field
 * and hear_block() each block; settle(); then begin_slot() and make_block() for a later
 * one.
 */
class mac_end
{
public:
    //! \p node: see connection.
    mac_end(const mac_plan& plan, bool is_source, traffic kind, uint32_t node);
    mac_end(const mac_end&) = delete;
    mac_end& operator=(const mac_end&) = delete;

    connection& streams() { return d_state.streams; }
    //! If the queue is full, the longest flow loses a packet.
    void send_packet(span<const uint8_t> packet);
    //! The air time that the queue holds.
    void set_queue(double seconds) { d_queue_seconds = seconds; }
    void count_drop() { d_dropped++; }

    void set_one_antenna(bool one) { d_state.one_antenna = one; }
    bool has_one_antenna() const { return d_state.one_antenna; }

    const access_policy& policy() const { return *d_policy; }
    void set_time(double seconds);
    void hear(const heard_field& field);
    //! Returns whether it was the other end's, and intact.
    bool hear_block(block_place place, span<uint8_t> payload);
    //! Call it when done with each slot, heard or not.
    void settle(uint16_t number);

    //! See access_policy.
    std::optional<grant> begin_slot(uint16_t number, bool can_precode = false);
    //! Whether there is such a block in the slot just begun.
    bool make_block(block_place place, span<uint8_t> payload);
    //! The samples by which to send early.
    int advance() const { return d_state.advance.value; }

    //! It has nothing more to do, for good or ill.
    bool is_finished() const
    {
        return d_state.leaving_at && d_state.now >= *d_state.leaving_at;
    }
    link_status status() const;

private:
    bool is_complete() const;
    uint64_t queue_limit() const;
    void drop_stale();
    void feed_stream(size_t bytes);
    void watch();
    void hear_end();
    void hear_lateness(int samples);

    end_state d_state;
    std::unique_ptr<access_policy> d_policy;
    std::optional<int> d_period; // of the latest slot with words
    bool d_takes_data = false, d_opens_period = false, d_owes_feedback = false,
         d_for_relay = false;
    std::optional<double> d_alive_at;
    bool d_heard_end = false;
    std::string d_failure;
    double d_queue_seconds = usual_queue_seconds;
    uint64_t d_dropped = 0, d_stale = 0;
    size_t d_burst_left = 0; // bytes that the queue takes however long it is
};

} // namespace gr::ldpcl
