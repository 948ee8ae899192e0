// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/connection.h"
#include "mac/fair_queue.h"
#include "mac/level_meter.h"
#include "mac/link_adaptation.h"
#include "mac/tdd_schedule.h"

namespace gr::ldpcl {

//! A value, and the slot in which it was learnt.
template <typename T>
struct dated {
    static constexpr double never = -1e9;

    T value{};
    double time = never;
};

//! What an end knows under any policy. Times are in slots.
struct end_state {
    //! \p node: see connection.
    end_state(mac_plan plan, bool is_source, traffic kind, uint32_t node)
        : plan(std::move(plan)),
          is_source(is_source),
          streams(node, kind, this->plan.delay, this->plan.slot_blocks)
    {
    }

    //! The slots of a period that it would fill at \p setting. Call it once in each. What
    //! waits counts only if it \p could_send.
    int wanted_slots(const link_setting& setting, bool could_send);

    //! Bytes that wait to be sent.
    uint64_t backlog() const { return queue.bytes() + streams.backlog(); }

    mac_plan plan;
    bool is_source, one_antenna = false;
    fair_queue queue; //!< they enter the stream only as blocks are made
    connection streams;
    double now = 0;
    level_meter direct, relay;              //!< as heard here
    dated<std::optional<double>> first_hop; //!< as the relay hears this end
    dated<int> advance;                     //!< the timing advance, in samples
    std::optional<double> leaving_at;
    double used = 0;   //!< bytes of its blocks, since wanted_slots()
    double demand = 0; //!< in bytes a period
};

//! One sender's control field.
struct heard_field {
    uint16_t number;
    bool from_relay;
    uint64_t report;
    heard_level level;
    bool ends; //!< the other end is leaving
};

//! What a report says that matters under any policy.
struct report_news {
    double backoff_db = 0; //!< of the pilots
    std::optional<std::optional<double>> first_hop = std::nullopt;
    std::optional<int> lateness = std::nullopt; //!< of this end, in samples
};

//! How an end is to send in one slot.
struct grant {
    link_setting setting;
    uint64_t report = 0;
    bool words = true;      //!< or only the pilots
    bool takes_data = true; //!< or only feedback
    int first_block = 0;    //!< those before it stay empty
    bool on_time = true;    //!< as far as it knows
    bool ends = false;
    bool for_relay = false; //!< its blocks only answer the relay's requests for cosets
};

//! Decides when an end sends, and at which setting, and says so in its reports.
class access_policy
{
public:
    virtual ~access_policy() = default;

    virtual bool listens(uint16_t /*number*/) const { return true; }
    //! Whether the slots shortly before can no longer change that.
    virtual bool is_announced(uint16_t /*number*/) const { return true; }
    //! Whether a report is of this policy, and meant for this end.
    virtual bool accepts(bool from_relay, uint64_t report) const = 0;
    //! Takes one that it accepts.
    virtual report_news hear(const heard_field& field) = 0;
    virtual void hear_block(block_place place, const connection::news& news) = 0;
    virtual void end_slot(uint16_t /*number*/) {}
    //! Empty for silence. \p can_precode: the channels for that slot are known.
    virtual std::optional<grant> begin_slot(uint16_t number, bool can_precode) = 0;

    //! Whether blocks need not wait for the relay, now or if nothing comes for some \p
    //! slots.
    virtual bool is_direct(int /*slots*/) const { return false; }
    virtual bool is_summing() const { return false; }
    //! As the relay reports it.
    virtual std::optional<double> alignment_deg() const { return std::nullopt; }

    // Of the direction in which it sends.
    virtual const link_setting& setting() const = 0;
    virtual hop_levels reported() const = 0;
    virtual bool is_up() const = 0;
    virtual int own_slots() const = 0; //!< in a period
};

} // namespace gr::ldpcl
