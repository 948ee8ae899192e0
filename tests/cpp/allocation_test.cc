// SPDX-License-Identifier: GPL-3.0-or-later
#include "helpers.h"

#include "node/relay_node.h"
#include "node/source_node.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/ldpcl/canceller.h>
#include <gnuradio/ldpcl/combiner.h>
#include <gnuradio/ldpcl/decomposer.h>
#include <gnuradio/ldpcl/deframer.h>
#include <gnuradio/ldpcl/framer.h>
#include <gnuradio/ldpcl/gaussian_channel.h>
#include <gnuradio/ldpcl/indexer.h>
#include <gnuradio/ldpcl/lattice_decoder.h>
#include <gnuradio/ldpcl/lattice_encoder.h>
#include <gnuradio/ldpcl/modulator.h>
#include <gnuradio/ldpcl/radio_receiver.h>
#include <gnuradio/ldpcl/radio_transmitter.h>
#include <gnuradio/ldpcl/scheduler.h>
#include <gnuradio/ldpcl/shaper.h>

#include <atomic>
#include <cstdlib>

using namespace gr::ldpcl;

namespace {
std::atomic<size_t> allocations = 0;
}

#ifndef LDPCL_SANITIZE // sanitizers have their own
__attribute__((noinline)) void* operator new(size_t size)
{
    allocations++;
    if (void* memory = std::malloc(size))
        return memory;
    throw std::bad_alloc();
}
__attribute__((noinline)) void operator delete(void* memory) noexcept
{
    std::free(memory);
}
__attribute__((noinline)) void operator delete(void* memory, size_t /*size*/) noexcept
{
    std::free(memory);
}
#define COUNTING true
#else
#define COUNTING false
#endif

namespace {

//! A scheduler of our own, since GNU Radio's allocates between the calls.
class hand_driven
{
public:
    hand_driven() : d_bytes(gr::make_buffer(1 << 21, 1, 1, 1)) {}

    gr::buffer_sptr bytes() const { return d_bytes; }

    gr::buffer_sptr add(const gr::block_sptr& block,
                        const std::vector<gr::buffer_sptr>& inputs)
    {
        const auto detail = gr::make_block_detail(inputs.size(), 1);
        for (size_t port = 0; port < inputs.size(); port++)
            detail->set_input(port, gr::buffer_add_reader(inputs[port], 0, block));
        detail->set_output(
            0,
            gr::make_buffer(
                1 << 22, block->output_signature()->sizeof_stream_item(0), 1, 1));
        block->set_detail(detail);
        d_blocks.push_back(block);
        return detail->output(0);
    }

    //! The allocations inside the blocks' work.
    size_t round()
    {
        std::fill_n(static_cast<char*>(d_bytes->write_pointer()), 20'000, 0);
        d_bytes->update_write_pointer(20'000);
        size_t made = 0;
        for (const gr::block_sptr& block : d_blocks) {
            const auto detail = block->detail();
            gr_vector_int available;
            gr_vector_const_void_star in;
            gr_vector_void_star out{ detail->output(0)->write_pointer() };
            for (int port = 0; port < detail->ninputs(); port++) {
                available.push_back(detail->input(port)->items_available());
                in.push_back(detail->input(port)->read_pointer());
            }
            const size_t before = allocations;
            const int produced = block->general_work(1 << 20, available, in, out);
            made += allocations - before;
            detail->produce_each(std::max(produced, 0));
        }
        return made;
    }

private:
    gr::buffer_sptr d_bytes;
    std::vector<gr::block_sptr> d_blocks;
};

} // namespace

class allocation_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(allocation_test);
    CPPUNIT_TEST(running_blocks_allocate_only_for_tags);
    CPPUNIT_TEST(the_relay_allocates_nothing_from_its_first_sample_on);
    CPPUNIT_TEST_SUITE_END();

    static size_t allocations_of(const char* preset, bool tags)
    {
        const auto book = codebook::preset(preset);
        const auto halves = split::make(book, "coset:2");
        const radio_plan plan(book);
        hand_driven graph;
        const auto points = graph.add(
            shaper::make(book),
            { graph.add(lattice_encoder::make(book),
                        { graph.add(framer::make(book), { graph.bytes() }) }) });
        const auto words = graph.add(decomposer::make(halves), { points });
        auto last = graph.add(modulator::make(book, 1000), { points });
        last = graph.add(scheduler::make(book, scheduler::role::source), { last });
        last = graph.add(gaussian_channel::make(book, { 1 }), { last });
        last = graph.add(canceller::make(halves->resolution(), 0.01f), { last, words });
        last = graph.add(lattice_decoder::make(halves->vestigial(),
                                               std::sqrt(1000.0f),
                                               1,
                                               lattice_decoder::noise::fixed,
                                               {},
                                               2,
                                               tags),
                         { last, words });
        last = graph.add(combiner::make(halves), { words, last });
        last = graph.add(radio_receiver::make(plan),
                         { graph.add(radio_transmitter::make(plan), { last }) });
        const auto sink = deframer::make(book);
        graph.add(sink, { graph.add(indexer::make(book), { last }) });
        size_t made = 0;
        for (int round = 0; round < 8; round++)
            made = (round < 4 ? 0 : made) + graph.round();
        CPPUNIT_ASSERT(sink->good_frames() > 300 && sink->bad_frames() == 0);
        return made;
    }

    void running_blocks_allocate_only_for_tags()
    {
        for (const char* preset : { "paper-1000", "cube-1000", "dprime-1000" })
            CPPUNIT_ASSERT_EQUAL_MESSAGE(
                preset, size_t{ 0 }, allocations_of(preset, false));
        CPPUNIT_ASSERT_EQUAL(COUNTING, allocations_of("cube-1000", true) > 0);
    }

    static size_t allocations_of_the_relay(int waveform, int threads)
    {
        const radio_plan plan(codebook::preset("dprime-1000"), "", 4, 2e6, 0, waveform);
        source_node source(plan);
        relay_node relay(plan, 0, threads);
        std::vector<int32_t> points(1000 * plan.slot_blocks);
        for (int block = 0; block < plan.slot_blocks; block++)
            impl(*plan.book).typical_points()(block, &points[1000 * block]);
        size_t made = 0;
        uint64_t sent = 0;
        for (int slot = 0; slot < 120; slot++) {
            sent += source.room();
            for (const burst_part& part :
                 source.send(span(points).first(1000 * source.room())))
                relay.samples().append(part.samples.data(), part.samples.size());
            const size_t before = allocations;
            while (relay.step()) {
            }
            made += allocations - before;
        }
        CPPUNIT_ASSERT(relay.status(1).blocks >= sent - plan.slot_blocks);
        return made;
    }

    void the_relay_allocates_nothing_from_its_first_sample_on()
    {
        for (const int waveform : { 1, 2 })
            for (const int threads : { 1, 2 })
                CPPUNIT_ASSERT_EQUAL(size_t{ 0 },
                                     allocations_of_the_relay(waveform, threads));
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(allocation_test);
