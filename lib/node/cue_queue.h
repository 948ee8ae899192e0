// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/relay_sender.h"
#include "phy/radio_time.h"

#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>

namespace gr::ldpcl {

//! Tells a relay's sending half to send one slot, D after one that it has listened to.
struct relay_cue {
    //! Empty where the source has been lost, and the burst must close.
    std::optional<relay_sender::target> where;
    control what;      //!< but for its blocks
    int64_t place = 0; //!< in slots of the stream; negative during the opening
    int64_t heard = 0; //!< the places that the listening half has filled by now
    sample_clock clock;
    uint64_t clock_steps = 0; //!< a new burst must follow each
};

/*!
 * \brief Passes cues between the two threads of a relay, and measures the lag of the
 * user's blocks between them.
 *
 * The lag is how far the blocks that are offered for sending run ahead of those heard.
 */
class cue_queue
{
public:
    explicit cue_queue(const radio_plan& plan);

    //! Whether the listening half may still post cues.
    void set_open(bool open);
    //! Cues are dropped while nobody takes them.
    void set_taken(bool taken);
    void restart();

    void post(const relay_cue& cue);
    size_t size() const;
    //! Whether the slot that is heard next has not been sent yet, though it can be.
    bool is_full();
    //! For a moment, or until half of the cues are gone.
    void await_room();

    struct turn {
        relay_cue cue;
        bool overdue;   //!< the relay has already heard the slot in which it was to send
        int64_t coming; //!< its blocks that are on their way, unless their stream ends
    };
    //! The oldest, given the count of blocks \p offered so far.
    std::optional<turn> front(int64_t offered);
    void pop();
    //! For a moment, unless there is a cue or none will ever come.
    void await_cue();
    bool is_finished() const;
    //! In blocks.
    int64_t lag() const;

    //! Whether a cue can be answered without hearing more, so that the emulated air
    //! should wait.
    bool is_owed();

private:
    using clock = std::chrono::steady_clock;

    bool owes();
    int64_t filled(const relay_cue& cue, int64_t lag) const;

    const size_t d_delay;
    const int64_t d_slot_blocks;
    mutable std::mutex d_mutex;
    std::condition_variable d_changed;
    std::deque<relay_cue> d_cues;
    bool d_open = true, d_taken = false;
    int64_t d_heard = 0, d_offered = 0, d_lag = 0; // blocks
    int64_t d_expected_lag = 0;
    std::optional<clock::time_point> d_owed_since;
};

} // namespace gr::ldpcl
