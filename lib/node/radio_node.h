// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/codec_table.h"
#include "phy/slot_stream.h"
#include "phy/transmitter.h"

namespace gr::ldpcl {

/*!
 * \brief The loop of every node that listens: it takes the radio's samples slot by slot,
 * and gives what to send in return.
 *
 * A role joins a scheme, the PHY and perhaps a MAC in hear() and answer().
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

    //! What to send for the next slot; empty once the samples are used up.
    std::optional<burst_parts> step();

    //! It has finished, and closed its burst.
    bool is_done() const { return is_finished() && !d_transmitter.bursts().is_open(); }
    //! The first sample sent, and one past the last.
    std::optional<int64_t> sent_from() const { return d_transmitter.sent_from(); }
    int64_t sent_until() const { return d_transmitter.bursts().end(); }

    const slot_stream& slots() const { return *d_slots; }
    const codec_table& table() const { return d_table; }
    //! How the senders' plan differs; empty if it does not.
    virtual const std::string& mismatch() const { return d_table.mismatch(); }
    radio_status status(double sample_rate) const;

protected:
    explicit radio_node(const radio_plan& plan);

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
        auto made = std::make_unique<Stream>(
            plan.waveform, plan.book->n(), known(std::move(whom)), std::move(more)...);
        Stream& stream = *made;
        d_slots = std::move(made);
        return stream;
    }

    // For each slot of a stream that is locked, whether anybody was heard in it or not.
    virtual void hear(uint16_t number) = 0;
    virtual burst_parts answer(uint16_t /*number*/) { return {}; }

    //! Time has passed: by a slot, or else by all the samples that there were.
    virtual void pass_time(bool /*by_slot*/) {}
    //! No slot will come soon, as the signal or the stream has ended.
    virtual void flush() {}
    virtual bool holds_blocks() const { return false; }
    virtual bool is_finished() const { return false; }
    virtual void describe(double sample_rate, radio_status& status) const = 0;

    codec_table d_table;
    std::unique_ptr<slot_stream> d_slots;
    transmitter d_transmitter;

private:
    bool d_draining = false;
};

} // namespace gr::ldpcl
