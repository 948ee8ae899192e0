/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "blocks/life_cycle.h"

#include "blocks/stream_state.h"

#include <gnuradio/block_detail.h>

#include <algorithm>
#include <mutex>
#include <set>

namespace gr::ldpcl {
namespace {

//! Blocks start on their own threads, and the first acts for all.
std::mutex wiring_mutex;

//! Null for a block of another module.
life_cycle* ours(const block_sptr& block)
{
    return dynamic_cast<life_cycle*>(block.get());
}

} // namespace

struct life_cycle::paused_graph {
    std::map<port_id, stream_state> streams; // by their outputs
    bool finished = true, resumed = false;
};

//! Compares the wiring with that before the pause, and sets every stream going.
class life_cycle::resumption
{
public:
    explicit resumption(const block_sptr& any) : d_blocks(connected_blocks(any))
    {
        for (const block_sptr& block : d_blocks)
            if (life_cycle* const own = ours(block); own != nullptr && own->d_paused)
                take_up(*own, block->detail()->done());
        for (const block_sptr& block : d_blocks)
            classify(block);
    }

    void carry_out()
    {
        static uint64_t flowgraphs = 0;
        flowgraphs++;
        for (const block_sptr& block : d_blocks) {
            life_cycle* const own = ours(block);
            const bool begins = own != nullptr && !std::exchange(own->d_in_stream, true);
            if (begins) // first, as the numbers of its outputs may follow from its state
                own->begin_stream();
            const bool continues = continues_output(block);
            for (int port = 0; port < block->detail()->noutputs(); port++)
                state_for({ block, port }, continues).restore({ block, port });
            if (own == nullptr)
                continue;
            if (begins || d_realigning || d_joining.count(block) > 0)
                own->realign();
            own->d_newly_wired = false;
            own->take_back_request(*block);
            own->d_flowgraph = flowgraphs;
        }
    }

private:
    // unlock() leaves a finished block finished, and start() gives it a new life.
    void take_up(life_cycle& own, bool still_finished)
    {
        const std::shared_ptr<paused_graph> paused = std::exchange(own.d_paused, nullptr);
        const bool goes_on = !paused->finished || still_finished;
        own.d_in_stream &= goes_on;
        paused->resumed = true;
        if (!d_taken.insert(paused).second)
            return;
        for (const auto& [output, state] : paused->streams) {
            d_capacities[output] = state.capacity;
            if (!goes_on)
                continue;
            d_states[output] = &state;
            for (const auto& reader : state.readers)
                d_writers[reader.first] = output;
        }
    }

    void classify(const block_sptr& block)
    {
        const int inputs = block->detail()->ninputs();
        int known = 0, same = 0;
        std::set<port_id> under_way;
        bool after_rewiring = false;
        for (int port = 0; port < inputs; port++) {
            const block_port writer = *writer_of({ block, port });
            const auto before = d_writers.find({ block->unique_id(), port });
            known += before != d_writers.end() ? 1 : 0;
            same += before != d_writers.end() && before->second == writer.id() ? 1 : 0;
            if (d_states.count(writer.id()) > 0 && d_joining.count(writer.block) == 0)
                under_way.insert(writer.id());
            after_rewiring |= d_cut.count(writer.block) > 0;
        }
        if (inputs > 0 && known == 0)
            d_joining.insert(block);
        // Two streams that are under way have not come equally far.
        const bool rewired = known == 0 ? under_way.size() > 1 : same < inputs;
        if (rewired || after_rewiring) {
            d_cut.insert(block);
            d_realigning |= ours(block) != nullptr;
        }
    }

    //! Call it for each block in turn, writers first.
    bool continues_output(const block_sptr& block)
    {
        const life_cycle* const own = ours(block);
        bool emptied = d_cut.count(block) > 0;
        for (int port = 0; port < block->detail()->ninputs(); port++)
            emptied |= d_emptied.count(writer_of({ block, port })->block) > 0;
        if (own != nullptr)
            emptied = d_realigning && own->writes_slots();
        if (emptied)
            d_emptied.insert(block);
        return !emptied && d_joining.count(block) == 0;
    }

    stream_state state_for(const block_port& output, bool continues)
    {
        stream_state state;
        const auto before = d_states.find(output.id());
        if (continues && before != d_states.end()) {
            state = *before->second;
        } else if (output.block->detail()->ninputs() > 0) {
            // A block's tags keep their places only if its counts keep its rate.
            const uint64_t read = output.block->nitems_read(0);
            const life_cycle* const own = ours(output.block);
            state.written = own != nullptr
                                ? own->first_output(read)
                                : static_cast<uint64_t>(static_cast<double>(read) *
                                                        output.block->relative_rate());
        }
        state.capacity = d_capacities[output.id()];
        for (const block_port& input : readers_of(output))
            if (const life_cycle* const reader = ours(input.block))
                state.capacity = std::max(state.capacity, reader->input_room(input.port));
        return state;
    }

    std::vector<block_sptr> d_blocks;
    std::set<std::shared_ptr<paused_graph>> d_taken;
    std::map<port_id, size_t> d_capacities;
    std::map<port_id, const stream_state*> d_states;
    std::map<port_id, port_id> d_writers; // of each input, before the pause
    std::set<block_sptr> d_joining, d_emptied;
    std::set<block_sptr> d_cut; // rewired, or downstream of a block that is
    bool d_realigning = false;
};

// GNU Radio gives an input room for two of its reader's least outputs, so for that moment
// the block claims to decimate. History would do too, but unlock() skips that much input.
void life_cycle::ask_for_room(gr::block& self)
{
    d_rate = { self.relative_rate_i(), self.relative_rate_d() };
    if (const uint64_t least = self.output_multiple();
        d_input_room / 2 * d_rate.first > least * d_rate.second)
        self.set_relative_rate(least, d_input_room / 2);
    d_greatest_outputs.clear();
    for (int port = 0; port < self.output_signature()->max_streams(); port++)
        d_greatest_outputs.push_back(self.max_output_buffer(port));
}

// Allocating a buffer overwrites the user's limit on it, and the next start() would then
// overlook the block's least size.
void life_cycle::take_back_request(gr::block& self)
{
    self.set_relative_rate(d_rate.first, d_rate.second);
    for (size_t port = 0; port < d_greatest_outputs.size(); port++)
        self.set_max_output_buffer(static_cast<int>(port), d_greatest_outputs[port]);
}

void life_cycle::before_wiring(const block_sptr& self)
{
    const std::lock_guard lock(wiring_mutex);
    if (!std::exchange(d_newly_wired, true))
        ask_for_room(*self);
    prepare_to_start();
    if (!self->detail() || (d_paused && !d_paused->resumed))
        return;
    const auto paused = std::make_shared<paused_graph>();
    for (const block_sptr& block : connected_blocks(self)) {
        paused->finished &= block->detail()->done();
        for (int port = 0; port < block->detail()->noutputs(); port++)
            paused->streams[{ block->unique_id(), port }] =
                stream_state::of({ block, port });
        if (life_cycle* const own = ours(block))
            own->d_paused = paused;
    }
}

void life_cycle::before_work(const block_sptr& self)
{
    {
        const std::lock_guard lock(wiring_mutex);
        if (d_newly_wired)
            resumption(self).carry_out();
    }
    resume();
    d_running = true;
}

void life_cycle::after_work(const gr::block& self)
{
    d_running = false;
    pause(self.detail()->done());
}

} // namespace gr::ldpcl
