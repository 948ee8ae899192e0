// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/codec_table.h"
#include "phy/slot_stream.h"
#include "phy/slot_workers.h"
#include "phy/transmitter.h"

namespace gr::ldpcl {

/*!
 * \brief The loop of every node that listens: it takes the radio's samples slot by slot,
 * and gives what to send in return.
 *
 * A role joins a scheme, the PHY and perhaps a MAC in begin(), decode() and answer().
 * With several threads, later slots begin before a slot is answered, but only where that
 * changes nothing: the output is the same for any number.
 */
class radio_node
{
public:
    radio_node(const radio_node&) = delete;
    radio_node& operator=(const radio_node&) = delete;
    virtual ~radio_node() = default;

    sample_window& samples() { return d_slots->samples(); }
    //! Samples were lost, and the stream goes on at \p index.
    void jump(int64_t index) { d_slots->jump(index); }
    //! The radio's time has stepped, and only a new burst can follow it.
    void interrupt() { d_transmitter.bursts().interrupt(); }
    //! No more samples will come. Returns whether step() has more to give.
    bool drain();

    //! Whether the caller has more samples at hand. If so, step() asks for them before it
    //! finishes the slots that it has begun.
    void expect_samples(bool more) { d_expects_samples = more; }
    //! What to send next, which may be nothing; empty once the samples are used up.
    std::optional<burst_parts> step();

    //! It has finished, and closed its burst.
    bool is_done() const
    {
        return is_finished() && !d_transmitter.bursts().is_open() && d_outputs.empty();
    }
    //! The first sample sent, and one past the last.
    std::optional<int64_t> sent_from() const { return d_transmitter.sent_from(); }
    int64_t sent_until() const { return d_transmitter.bursts().end(); }

    const slot_stream& slots() const { return *d_slots; }
    //! The stream's slot that the last step() answered; null if there was none.
    const heard_slot* answered() const { return d_answered; }
    const codec_table& table() const { return d_table; }
    //! How the senders' plan differs; empty if it does not.
    virtual const std::string& mismatch() const { return d_table.mismatch(); }
    radio_status status(double sample_rate) const;

protected:
    //! One slot, on its way through the node.
    struct slot_turn {
        work_place place;
        uint16_t number = 0;
        bool is_numbered = false; //!< or else the role does not see it
        slot_timing following;    //!< of the next slot
        slot_listener* listener = nullptr;
        heard_slot* heard = nullptr; //!< as that has handed it over; null if nobody was
    };

    struct workload {
        int threads;
        codec_use words;
        bool overlaps = true; //!< a slot can begin before the last is answered
    };

    radio_node(const radio_plan& plan, const workload& load);
    //! A role's destructor must call it, as the workers use its members.
    void stop_workers() { d_pool.close(); }
    //! So many slots can be on their way at once.
    size_t lanes() const { return d_turns.size(); }

    //! Whether it can follow a sender. By default that takes the sender's codec.
    virtual bool follows(const control& what, int waveform)
    {
        return d_table.find(what, waveform);
    }
    //! Narrows \p whom to the senders that it follows.
    audience known(audience whom);
    //! Call it once, in the constructor.
    template <typename Stream, typename... Arguments>
    Stream& listen_to(const radio_plan& plan, audience whom, Arguments... more)
    {
        auto made = std::make_unique<Stream>(plan.waveform,
                                             plan.book->n(),
                                             known(std::move(whom)),
                                             lanes(),
                                             std::move(more)...);
        Stream& stream = *made;
        d_slots = std::move(made);
        return stream;
    }

    // For each slot of a stream that is locked, whether anybody was heard in it or not.
    //! Takes all that it needs of the stream, which may move on after that.
    virtual void begin(slot_turn& turn) = 0;
    //! Takes apart a slot that was handed over. It runs on any thread. This or answer()
    //! must measure it.
    virtual void decode(const slot_turn& turn) = 0;
    virtual burst_parts answer(const slot_turn& turn) = 0;
    //! For begin().
    static heard_slot& hand_over(slot_listener& listener, slot_turn& turn)
    {
        turn.listener = &listener;
        return *(turn.heard = &listener.hand_over());
    }

    // Whether the slots that are \p open, which await their answers, change nothing in...
    //! reading the slot of that number,
    virtual bool can_read_ahead(uint16_t /*number*/, size_t /*open*/) const
    {
        return true;
    }
    //! and beginning the one that was just read.
    virtual bool can_begin_ahead() const { return true; }

    //! Time has passed: by a slot, before it is answered, or else by all the samples that
    //! there were.
    virtual void pass_time(const slot_turn* /*turn*/) {}
    //! No slot will come soon, as the signal or the stream has ended.
    virtual void flush() {}
    virtual bool holds_blocks() const { return false; }
    virtual bool is_finished() const { return false; }
    virtual void describe(double sample_rate, radio_status& status) const = 0;

private:
    slot_workers d_pool;

protected:
    codec_table d_table;
    std::unique_ptr<slot_stream> d_slots;
    transmitter d_transmitter;

private:
    struct output {
        burst_parts parts;
        bool is_unfinished; // by the transmitter
    };

    bool read_on();
    void begin_turn();
    void end_turn();
    burst_parts next_output();

    std::vector<slot_turn> d_turns; // of each lane
    job_ring d_jobs;
    boost::circular_buffer<output> d_outputs;
    const heard_slot* d_answered = nullptr;
    uint64_t d_begun = 0;
    uint16_t d_last_number = 0;
    bool d_has_read = false; // a slot that has not begun
    bool d_expects_samples = false, d_draining = false;
};

} // namespace gr::ldpcl
