// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/checked_plans.h"
#include "blocks/modem_block.h"
#include "node/destination_modem.h"

#include <gnuradio/ldpcl/radio_receiver.h>

namespace gr::ldpcl {
namespace {

class radio_receiver_impl final : public radio_receiver, public modem_block
{
public:
    explicit radio_receiver_impl(const radio_plan& plan)
        : gr::block("radio_receiver", ports<complex>(), ports<int32_t>()),
          modem_block(
              plan.sample_rate, plan.book->n(), plan.slot_length / plan.slot_blocks),
          d_plan(plan),
          d_modem(plan)
    {
        buffer_slots(32, plan.slot_length);
    }

    radio_status status() const override { return locked_status(); }

private:
    radio_status modem_status() const override { return d_modem->status(clock().rate); }

    void start_over() override { d_modem.emplace(d_plan); }
    sample_window& samples() override { return d_modem->samples(); }
    void jump(int64_t index) override { d_modem->jump(index); }
    bool drain() override { return d_modem->drain(); }

    std::optional<size_t> step(void* out, uint64_t /*first*/) override
    {
        const std::optional<received_block> block = d_modem->step();
        warn_of(d_modem->mismatch());
        show(d_modem->reader());
        if (!block)
            return std::nullopt;
        if (d_modem->reader().table().is_foreign(*block->codec))
            return 0;
        std::copy(block->point.begin(), block->point.end(), static_cast<int32_t*>(out));
        return block->point.size();
    }

    radio_plan d_plan;
    std::optional<destination_modem> d_modem;
};

} // namespace

radio_receiver::sptr radio_receiver::make(const radio_plan& plan)
{
    return gnuradio::make_block_sptr<radio_receiver_impl>(checked(plan));
}

} // namespace gr::ldpcl
