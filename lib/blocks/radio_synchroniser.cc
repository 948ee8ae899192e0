// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/node_block.h"
#include "blocks/port_impl.h"
#include "node/port_node.h"

#include <gnuradio/ldpcl/radio_synchroniser.h>

namespace gr::ldpcl {
namespace {

class radio_synchroniser_impl final : public radio_synchroniser, public node_block
{
public:
    explicit radio_synchroniser_impl(const port_impl::sptr& port)
        : gr::block("radio_synchroniser",
                    ports<complex>(),
                    io_signature::make(1, 1, port->slot_size())),
          node_block(port->plan().sample_rate, 1, port->plan().slot_length),
          d_port(port),
          d_relay(port->relay()),
          d_enrolment(d_relay != nullptr ? &d_relay->synchronisers : nullptr),
          d_node(new_node())
    {
        set_min_output_buffer(0, port->buffered_slots());
        buffer_input(port->plan().slot_length, port->plan().delay);
    }

    radio_status status() const override { return locked_status(); }

    std::function<bool()> answer_probe() const override
    {
        if (d_relay == nullptr)
            return nullptr;
        return [port = d_port] { return port->relay()->cues.is_owed(); };
    }

private:
    std::unique_ptr<port_node> new_node() const
    {
        return std::make_unique<port_node>(d_port->plan(),
                                           d_relay != nullptr ? &d_relay->loop : nullptr,
                                           d_relay != nullptr ? &d_relay->cues : nullptr,
                                           d_port->threads());
    }

    radio_node& node() const override { return *d_node; }
    bool drain() override { return d_node->drain(); }
    uint64_t first_output(uint64_t /*first_input*/) const override
    {
        return d_node->place();
    }

    void start_over() override { d_node = new_node(); }

    void prepare_to_start() override
    {
        d_enrolment.set(true);
        if (d_relay != nullptr)
            d_relay->cues.set_open(true);
    }

    void resume() override
    {
        if (d_relay == nullptr)
            return;
        d_refused = d_relay->synchronisers > 1;
        if (d_relay->modulators == 0) // one may have been taken out in a pause
            d_relay->cues.set_taken(false);
        if (d_refused) {
            d_logger->error("a relay's port can have only one radio_synchroniser");
        } else if (samples().end() == 0) { // the samples' numbers start afresh
            d_relay->cues.restart();
            d_relay->loop.restart();
        }
    }

    void pause(bool finished) override
    {
        d_enrolment.set(false);
        if (d_relay != nullptr && finished)
            d_relay->cues.set_open(false);
    }

    bool is_done() const override { return d_refused; }

    // A recording comes faster than it can be answered, and its echo must be known first.
    bool may_step() override
    {
        return d_relay == nullptr || d_node->holds_blocks() || !d_relay->cues.is_full();
    }

    void await_turn() override
    {
        if (!may_step())
            d_relay->cues.await_room();
    }

    std::optional<size_t> step(void* out, uint64_t /*first*/) override
    {
        const slot_record record(d_port->layout(), static_cast<std::byte*>(out));
        const std::optional<size_t> filled = d_node->next(record);
        record.header().origin = d_port->origin();
        if (std::optional<relay_cue> cue = d_node->take_cue()) {
            cue->clock = clock();
            cue->clock_steps = overflows();
            d_relay->cues.post(*cue);
        }
        warn_of(d_node->mismatch());
        show();
        return filled;
    }

    port_impl::sptr d_port;
    port_impl::relay_state* d_relay;
    enrolment d_enrolment;
    std::unique_ptr<port_node> d_node;
    bool d_refused = false;
};

} // namespace

radio_synchroniser::sptr radio_synchroniser::make(const radio_port::sptr& port)
{
    return gnuradio::make_block_sptr<radio_synchroniser_impl>(
        port_impl::of(port, "radio_synchroniser", radio_port::role::source));
}

} // namespace gr::ldpcl
