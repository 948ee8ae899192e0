/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include <gnuradio/block.h>

#include <atomic>
#include <memory>
#include <utility>
#include <vector>

namespace gr::ldpcl {

/*!
 * \brief Takes a block through starts, pauses, rewiring and second runs. Every block of
 * the module has it, as a managed<>.
 *
 * GNU Radio empties every buffer in unlock() and in start(). Blocks that count slots
 * cannot survive that, least of all on two paths that meet again. So the buffers of the
 * whole connected flowgraph are saved while it is validated, when all its threads have
 * ended, and put back in the first start(), before any block works.
 *
 * - After a pause, whether by lock() or stop(), every stream goes on where it was.
 * - A block that joins hears its input from the next item on.
 * - If a running block is given another input, the paths no longer agree on the slot.
 *   The blocks in flight are then dropped, and every block realigns.
 * - Only after the flowgraph has run to its end does a new stream begin.
 */
class life_cycle
{
public:
    virtual ~life_cycle() = default;

    //! The same for blocks that streams join; 0 until the first start.
    uint64_t flowgraph() const { return d_flowgraph; }
    bool running() const { return d_running; }

protected:
    //! Before every start, and before any block of the flowgraph resumes.
    virtual void prepare_to_start() {}

    //! At the first start, and after a run to the end. Then comes realign().
    virtual void begin_stream() {}

    //! The next input follows on from nothing: forget what was held back or delayed.
    virtual void realign() {}

    //! At every start, with the buffers in place.
    virtual void resume() {}

    //! At every stop. \p finished is false for a mere pause.
    virtual void pause(bool /*finished*/) {}

    //! The number of a new output's first item, given that of input 0's.
    virtual uint64_t first_output(uint64_t /*first_input*/) const { return 0; }

    //! False if the outputs know nothing of slots, so that realigning spares them.
    virtual bool writes_slots() const { return true; }

    //! Makes each input's buffer hold this many items, whichever block owns it.
    void reserve_input(size_t items) { d_input_room = items; }

    //! Override it for inputs that differ.
    virtual size_t input_room(int /*port*/) const { return d_input_room; }

    void before_wiring(const block_sptr& self);
    void before_work(const block_sptr& self);
    void after_work(const gr::block& self);

private:
    struct paused_graph;
    class resumption;

    void ask_for_room(gr::block& self);
    void take_back_request(gr::block& self);

    std::shared_ptr<paused_graph> d_paused;
    std::pair<uint64_t, uint64_t> d_rate; // the block's true one
    std::vector<long> d_greatest_outputs; // as the user set them
    size_t d_input_room = 0;
    bool d_newly_wired = false, d_in_stream = false;
    std::atomic<uint64_t> d_flowgraph = 0;
    std::atomic<bool> d_running = false;
};

//! A gr::block or gr::sync_block whose life_cycle is hooked up.
template <typename Block = gr::block>
class managed : virtual public Block, public life_cycle
{
public:
    bool check_topology(int /*inputs*/, int /*outputs*/) final
    {
        before_wiring(self());
        return true;
    }

    bool start() final
    {
        before_work(self());
        return true;
    }

    bool stop() final
    {
        after_work(*this);
        return true;
    }

private:
    block_sptr self() { return cast_to_block_sptr(this->to_basic_block()); }
};

} // namespace gr::ldpcl
