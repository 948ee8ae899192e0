// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/blockwise.h"
#include "blocks/outbox.h"
#include "blocks/pace_meter.h"
#include "blocks/uhd_contract.h"
#include "phy/dc_remover.h"
#include "phy/sample_window.h"

#include <functional>
#include <mutex>

namespace gr::ldpcl {

/*!
 * \brief Base of the blocks that read a USRP source: it keeps the radio's time, and
 * removes its DC offset.
 *
 * It lets go of its last input sample only after writing all output that the input gives
 * rise to. So no output is stranded when the input ends, and the emulated air can tell
 * when a relay has answered.
 */
class listening_block : public managed<>
{
public:
    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override;

    //! For one that answers through other blocks: tells whether they still owe the radio
    //! samples. It may outlive the block.
    virtual std::function<bool()> answer_probe() const { return nullptr; }

protected:
    //! A step() writes at most \p step_size items, for about \p period samples.
    listening_block(double sample_rate, int step_size, int period);

    //! In steps, or slots: 45 ms at 2 MS/s, which outlasts a host's usual stall.
    static constexpr int buffered = 32;

    //! Gives a radio room while the block is held up, for as long as \p delay slots if
    //! that is more.
    void buffer_input(int slot_length, int delay = 0)
    {
        reserve_input(2 * static_cast<size_t>(std::max(delay, buffered)) * slot_length);
    }
    //! For a block that writes \p delay slots ahead; a radio's own buffer may hold far
    //! fewer.
    void buffer_output(int slot_length, int delay)
    {
        constexpr int spare = 8; // slots, for a burst's ends and the steps in between
        set_min_output_buffer(0, 2L * (delay + spare) * slot_length);
    }

    //! Forgets all that was heard.
    virtual void start_over() = 0;

    virtual sample_window& samples() = 0;

    //! Samples were lost, and the next has the number \p index.
    virtual void jump(int64_t index) = 0;
    //! The radio's time has stepped, and only a new burst can follow it.
    virtual void interrupt() {}

    //! Before each step(): whether more samples are at hand, with no tag before them.
    virtual void expect_samples(bool /*more*/) {}
    //! Writes from item \p first of the stream. Empty once the samples are used up.
    virtual std::optional<size_t> step(void* out, uint64_t first) = 0;

    //! False while the next step() must wait for another block. await_turn() then waits a
    //! moment, without the lock.
    virtual bool may_step() { return true; }
    virtual void await_turn() {}

    //! Called once the input has ended; whether step() has more to give.
    virtual bool drain() { return false; }

    //! For a second input and a second output, of bytes. Each returns how many it moved.
    virtual size_t take_bytes(span<const uint8_t> /*data*/, bool /*last*/) { return 0; }
    virtual size_t give_bytes(span<uint8_t> /*room*/) { return 0; }

    //! Whether the block ends of its own accord.
    virtual bool is_done() const { return false; }

    const sample_clock& clock() const { return d_clock; }
    uint64_t overflows() const { return d_overflows; }
    const pace_meter& pace() const { return d_pace; }

    //! Held while working.
    std::mutex& state_mutex() const { return d_mutex; }

    //! What step() adds is published once it has returned.
    outbox& messages() { return d_outbox; }

private:
    void begin_stream() final;
    void realign() final { d_fed_ahead = 0; }
    void obey(const tag_t& tag);
    span<uint8_t> byte_room(const gr_vector_void_star& out) const;

    mutable std::mutex d_mutex;
    outbox d_outbox{ *this };
    sample_clock d_clock;
    dc_remover d_dc;
    pace_meter d_pace;
    bool d_anchored = false; // the first rx_time sets the epoch
    size_t d_step_size;
    size_t d_fed_ahead = 0;
    uint64_t d_overflows = 0;
    std::vector<tag_t> d_tags;
};

} // namespace gr::ldpcl
