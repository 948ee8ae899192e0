// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/session.h"
#include "node/link_parts.h"
#include "node/payload_codec.h"
#include "node/slot_decoder.h"
#include "phy/burst_maker.h"
#include "phy/slot_writer.h"

namespace gr::ldpcl {

//! Either end of an adaptive link in any mode, from the samples that it hears to the
//! bursts that it sends.
class end_modem
{
public:
    virtual ~end_modem() = default;

    session& logic() { return *d_session; }
    const session& logic() const { return *d_session; }
    sample_window& samples() { return d_slots->samples(); }
    const slot_stream& reader() const { return *d_slots; }
    void jump(int64_t index) { d_slots->jump(index); }
    void interrupt() { d_bursts.interrupt(); }

    //! What to send for the next slot; empty once the samples are used up.
    std::optional<burst_parts> step();

    //! It has finished, and closed its burst.
    bool is_done() const { return logic().is_finished() && !d_bursts.is_open(); }

    //! The first sample sent, and one past the last.
    std::optional<int64_t> sent_from() const { return d_sent_from; }
    int64_t sent_until() const { return d_bursts.end(); }
    //! The end of the last slot that it took.
    int64_t heard_until() const { return d_heard_until; }

    virtual radio_status status(double sample_rate) const;

protected:
    end_modem(const link_plan& plan, bool is_source, std::unique_ptr<session> logic);

    void listen_to(std::unique_ptr<slot_stream> slots);

    //! Both go by the slot's number.
    virtual void hear(uint16_t number) = 0;
    virtual burst_parts send(uint16_t number) = 0;

    //! Hands the resolver's blocks to the logic.
    void deliver();
    //! The SNR that the logic is told for a sender in this slot.
    heard_level level_of(sender who) const;

    /*!
     * \brief Puts a control field into the writer, and the logic's blocks from \p first
     * on. Their points stay in \p points.
     */
    control write_slot(uint16_t number,
                       const rung& step,
                       uint64_t report,
                       bool ends,
                       int first,
                       span<int32_t> points);
    burst_parts emit(const slot_timing& timing, complex image, float amplitude);

    link_plan d_plan;
    sender d_self, d_peer;
    int d_lead; // slots by which it writes ahead
    std::unique_ptr<slot_stream> d_slots;
    slot_decoder d_blocks;
    slot_layout d_layout;
    slot_writer d_writer;
    burst_maker d_bursts;
    payload_codec d_codec;
    std::vector<float> d_word;

private:
    void whiten_apart(sender who, block_place place, span<uint8_t> payload) const;

    std::unique_ptr<session> d_session;
    std::optional<int64_t> d_sent_from;
    int64_t d_heard_until = 0;
};

} // namespace gr::ldpcl
