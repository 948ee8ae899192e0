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
    explicit radio_receiver_impl(const radio_plan& plan)
        : gr::block("radio_receiver", ports<complex>(), ports<int32_t>()),
          node_block(
              plan.sample_rate, plan.book->n(), plan.slot_length / plan.slot_blocks),
          d_plan(plan),
          d_node(std::make_unique<destination_node>(plan))
    {
        buffer_input(plan.slot_length);
    }

    radio_status status() const override { return locked_status(); }

private:
    radio_node& node() const override { return *d_node; }
    void start_over() override { d_node = std::make_unique<destination_node>(d_plan); }
    bool drain() override { return d_node->drain(); }

    std::optional<size_t> step(void* out, uint64_t /*first*/) override
    {
        const std::optional<received_block> block = d_node->next_block();
        warn_of(d_node->mismatch());
        show();
        if (!block)
            return std::nullopt;
        if (d_node->table().is_foreign(*block->codec))
            return 0;
        std::copy(block->point.begin(), block->point.end(), static_cast<int32_t*>(out));
        return block->point.size();
    }

    radio_plan d_plan;
    std::unique_ptr<destination_node> d_node;
};

} // namespace

radio_receiver::sptr radio_receiver::make(const radio_plan& plan)
{
    return gnuradio::make_block_sptr<radio_receiver_impl>(checked(plan));
}

} // namespace gr::ldpcl
