// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/fading_blocks.h"

#include "blocks/tunable_block.h"
#include "scheme/fading_nodes.h"

namespace gr::ldpcl {
namespace {

class faded_reader : public fading_block, public tunable_block
{
protected:
    using tunable_block::tunable_block;

    //! Of a block of this call's input; 1 where there is no tag.
    std::array<float, 2> fading_of(size_t block)
    {
        std::array<float, 2> found = { 1, 1 };
        get_tags_in_window(d_found, 0, block * n(), block * n() + 1, fading_key());
        for (const tag_t& tag : d_found)
            for (size_t i = 0; pmt::is_f32vector(tag.value) &&
                               i < std::min(pmt::length(tag.value), found.size());
                 i++)
                found[i] = pmt::f32vector_ref(tag.value, i);
        return found;
    }

    std::array<std::atomic<float>, 3> d_tuning{};

private:
    void tune(const std::vector<double>& values) override
    {
        for (size_t i = 0; i < std::min(values.size(), d_tuning.size()); i++)
            d_tuning[i] = static_cast<float>(values[i]);
    }

    std::vector<tag_t> d_found;
};

class relay_block final : public faded_reader
{
public:
    explicit relay_block(const one_way_plan& plan)
        : gr::block("fading_relay", ports<float>(), ports<float>()),
          faded_reader(plan.book->n()),
          d_relay(fading_relay::make(plan, {}))
    {
    }

private:
    bool passes_tags(int /*port*/) const override { return false; } // they go directly

    void process(size_t blocks) override
    {
        d_relay->set_step(d_tuning[2]);
        for (size_t block = 0; block < blocks; block++)
            d_relay->forward({ input<float>() + block * n(), n() },
                             d_tuning[0] * fading_of(block)[0],
                             d_tuning[1],
                             { output<float>() + block * n(), n() });
    }

    std::unique_ptr<fading_relay> d_relay;
};

class destination_block final : public faded_reader
{
public:
    explicit destination_block(const one_way_plan& plan)
        : gr::block("fading_destination", ports<float>(), ports<int32_t>()),
          faded_reader(plan.book->n()),
          d_delay(plan.delay),
          d_chain(plan.chain),
          d_most(d_chain > 0 ? d_chain : plan.latency),
          d_decoder(fading_decoder::make(plan, {}))
    {
        widen_inputs(2);
        set_output_multiple(static_cast<int>(most_points()));
        set_min_output_buffer(
            0,
            static_cast<long>(
                std::max(3 * most_points(), batch_blocks(plan.book->n()) * n())));
    }

private:
    size_t period() const { return d_chain > 0 ? d_chain + d_delay : 1; }
    size_t most_points() const { return d_most * n(); }

    uint64_t first_output(uint64_t first_input) const override
    {
        const size_t whole = period() * n();
        return (first_input + whole - 1) / whole * std::max<size_t>(d_chain, 1) * n();
    }

    void realign() override
    {
        tunable_block::realign();
        d_joined = false;
        d_kept = 0;
    }

    size_t take_points(size_t produced)
    {
        while (const auto verdict = d_decoder->pop()) {
            std::copy_n(verdict->point.data(), n(), output<int32_t>() + produced);
            produced += n();
            d_waiting--;
        }
        return produced;
    }

    // The last slot that it took stays in the input, so that a stream's end brings
    // another call.
    moved transfer(size_t items_in, size_t room) override
    {
        const uint64_t first = nitems_read(0) / n();
        const size_t there = items_in / n();
        if (!d_joined && first % period() > 0)
            return { std::min(there, period() - first % period()) * n(), 0 };
        if (!std::exchange(d_joined, true)) {
            d_decoder->restart(first > 0);
            d_waiting = 0;
        }
        size_t slot = d_kept, produced = 0;
        for (; slot < there && produced + most_points() <= room; slot++) {
            begin_block(first + slot);
            if (d_chain == 0 || (first + slot) % period() < d_chain) {
                for (const tag_t& tag : tags_in(0, slot * n(), (slot + 1) * n()))
                    if (tag.key != fading_key())
                        put_tag(0, produced + d_waiting * n() + tag.offset % n(), tag);
                d_waiting++;
            }
            const auto [source, relay] = fading_of(slot);
            d_decoder->push({ input<float>() + slot * n(), n() },
                            d_tuning[0] * source,
                            d_tuning[1] * relay);
            produced = take_points(produced);
        }
        d_kept = slot > 0 ? 1 : 0;
        if (slot == there && produced + most_points() <= room &&
            input_ends_within(items_in)) {
            d_decoder->flush();
            produced = take_points(produced);
            d_kept = 0;
        }
        return { (slot - d_kept) * n(), produced };
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        required[0] =
            static_cast<int>(input_ends_within(2 * n()) ? n() : (d_kept + 1) * n());
    }

    size_t d_delay, d_chain, d_most; // blocks that one slot may free
    std::unique_ptr<fading_decoder> d_decoder;
    size_t d_waiting = 0; // blocks that it has taken, and not given out
    size_t d_kept = 0;
    bool d_joined = false;
};

} // namespace

const pmt::pmt_t& fading_key()
{
    static const pmt::pmt_t key = pmt::intern("fading");
    return key;
}

fading_block::sptr fading_block::make_relay(const one_way_plan& plan)
{
    return gnuradio::make_block_sptr<relay_block>(plan);
}

fading_block::sptr fading_block::make_destination(const one_way_plan& plan)
{
    return gnuradio::make_block_sptr<destination_block>(plan);
}

} // namespace gr::ldpcl
