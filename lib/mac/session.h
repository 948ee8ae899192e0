// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/connection.h"
#include "mac/rate_control.h"
#include "mac/turn_schedule.h"

#include <gnuradio/ldpcl/link_plan.h>

namespace gr::ldpcl {

/*!
 * \brief What an end of the link does in every mode: it keeps its streams, its queue and
 * its timing, and knows when it has finished or failed.
 *
 * Its modem tells it the time, and what each slot held; and asks what to send.
 */
class session
{
public:
    virtual ~session() = default;

    connection& streams() { return d_connection; }
    //! Drops it if 120 ms of data are waiting.
    void send_packet(span<const uint8_t> packet);
    void count_drop() { d_dropped++; }

    void set_time(double seconds);
    virtual void hear_block(block_place place, span<uint8_t> payload) = 0;

    //! Whether there is such a block in the slot just begun.
    bool make_block(block_place place, span<uint8_t> payload);

    //! The samples by which to send early.
    int advance() const { return d_advance; }

    //! It has nothing more to do, for good or ill.
    bool is_finished() const { return d_leaving_at && d_now >= *d_leaving_at; }
    virtual link_status status() const;

protected:
    template <typename T>
    struct dated {
        T value{};
        double time = -1e9;
    };

    //! \p node: see connection.
    session(const link_plan& plan, bool is_source, traffic kind, uint32_t node);

    //! Of the direction in which it sends.
    virtual const link_setting& setting() const = 0;
    virtual hop_levels reported() const = 0;
    virtual bool is_up() const = 0;

    connection::news take_block(block_place place, span<uint8_t> payload);
    //! The other end is leaving.
    void hear_end();
    //! Returns whether that moved it.
    bool hear_lateness(int samples);

    //! Call it once in each period. What waits counts only if it \p could_send.
    int wanted_slots(bool could_send);
    //! Returns whether this is its first slot of a period.
    bool open_slot(uint16_t number);
    bool is_leaving() const { return d_leaving_at.has_value(); }

    link_plan d_plan;
    bool d_is_source;
    connection d_connection;
    double d_now = 0; // in slots, as all times here
    int d_own_slots = 1;
    bool d_takes_data = false; // in this slot

private:
    bool is_complete() const;
    void watch();

    double d_advanced_at = -1e9;
    int d_advance = 0;
    std::optional<int> d_period; // of the latest turn
    bool d_turn_opens = false, d_owes_feedback = false;
    int d_used_blocks = 0;
    double d_demand = 0;

    std::optional<double> d_alive_at, d_leaving_at;
    bool d_heard_end = false;
    std::string d_failure;
    uint64_t d_dropped = 0;
    size_t d_burst_left = 0; // bytes that the queue takes however long it is
};

} // namespace gr::ldpcl
