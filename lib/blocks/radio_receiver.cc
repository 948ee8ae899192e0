// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/checked_plans.h"
#include "blocks/node_block.h"
#include "node/destination_node.h"

#include <gnuradio/ldpcl/radio_receiver.h>

namespace gr::ldpcl {
namespace {

class radio_receiver_impl final : public radio_receiver, public node_block
{
public:
    radio_receiver_impl(const radio_plan& plan, lost_blocks lost, int threads)
        : gr::block("radio_receiver", ports<complex>(), ports<int32_t>()),
          node_block(
              plan.sample_rate, plan.book->n(), plan.slot_length / plan.slot_blocks),
          d_plan(plan),
          d_lost(lost),
          d_threads(threads),
          d_node(std::make_unique<destination_node>(plan, lost, threads))
    {
        buffer_input(plan.slot_length);
        // Or the blocks that follow would wake for every few slots.
        set_min_output_buffer(0, long{ buffered } * plan.slot_blocks * plan.book->n());
    }

    radio_status status() const override { return locked_status(); }

private:
    radio_node& node() const override { return *d_node; }
    void start_over() override
    {
        d_node = std::make_unique<destination_node>(d_plan, d_lost, d_threads);
    }
    bool drain() override { return d_node->drain(); }

    std::optional<size_t> step(void* out, uint64_t first) override
    {
        const std::optional<received_block> block = d_node->next_block();
        warn_of(d_node->mismatch());
        show();
        if (!block)
            return std::nullopt;
        const bool heard =
            block->codec != nullptr && !d_node->table().is_foreign(*block->codec);
        if (!heard && d_lost == lost_blocks::drop)
            return 0;
        const span<int32_t> point(static_cast<int32_t*>(out), d_plan.book->n());
        if (heard && (block->decoded || block->guessed))
            std::copy_n(block->point.data(), point.size(), point.data());
        else
            std::fill_n(point.data(), point.size(), 0);
        if (!heard || !block->decoded)
            add_item_tag(0, first, d_lost_key, heard ? d_undecoded : d_unheard);
        return point.size();
    }

    const pmt::pmt_t d_lost_key = pmt::intern("lost"),
                     d_undecoded = pmt::intern("undecoded"),
                     d_unheard = pmt::intern("unheard");
    radio_plan d_plan;
    lost_blocks d_lost;
    int d_threads;
    std::unique_ptr<destination_node> d_node;
};

} // namespace

radio_receiver::sptr radio_receiver::make(const radio_plan& plan)
{
    return make(plan, lost_blocks::drop);
}

radio_receiver::sptr
radio_receiver::make(const radio_plan& plan, lost_blocks lost, int threads)
{
    require(lost >= lost_blocks::drop && lost <= lost_blocks::guess,
            "there is no way {} with lost blocks",
            static_cast<int>(lost));
    return gnuradio::make_block_sptr<radio_receiver_impl>(checked(plan), lost, threads);
}

} // namespace gr::ldpcl
