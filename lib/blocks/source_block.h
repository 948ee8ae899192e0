// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/blockwise.h"
#include "blocks/uhd_contract.h"
#include "node/source_node.h"

namespace gr::ldpcl {

//! Base of the blocks that run a source_node: opening slots, the input's blocks, and the
//! marks of the end, in one burst.
class source_block : public blockwise
{
public:
    void forecast(int noutput_items, gr_vector_int& required) override;

protected:
    explicit source_block(const radio_plan& plan);

    //! Sends a slot with up to \p waiting blocks, from item done.consumed of the input.
    //! Returns how many it took.
    virtual size_t send_blocks(size_t waiting, moved& done) = 0;
    //! Whether a slot must go, full or not, after \p produced samples in this call.
    virtual bool is_due(size_t /*produced*/) { return false; }

    void start_at(double seconds);
    void flush_with(int samples);
    std::optional<double> sent_until() const;
    radio_status counted() const;

    void begin_stream() override;
    void resume() override;
    bool writes_slots() const override { return false; }
    moved transfer(size_t items_in, size_t room) override;

    void send(const burst_parts& parts, moved& done);
    //! In a new burst.
    void go_on_at(radio_time time);

    const radio_plan d_plan;
    std::optional<source_node> d_node;
    std::optional<sample_clock> d_clock; // empty while it is untimed
    std::atomic<double> d_end_time = 0;

private:
    uint64_t d_closing;
    std::optional<radio_time> d_start; // for the next start
    std::atomic<uint64_t> d_tail, d_slots = 0, d_blocks = 0;
    mutable sink_reports d_reports{ *this, {} };
};

} // namespace gr::ldpcl
