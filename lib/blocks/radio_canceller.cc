// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/blockwise.h"
#include "blocks/port_impl.h"
#include "blocks/word_screen.h"
#include "phy/record_canceller.h"

#include <gnuradio/ldpcl/radio_canceller.h>

namespace gr::ldpcl {
namespace {

class radio_canceller_impl final : public radio_canceller, public managed<>
{
public:
    radio_canceller_impl(const port_impl::sptr& port, radio_port::role sender)
        : gr::block("radio_canceller",
                    io_signature::make2(2, 2, port->slot_size(), sizeof(float)),
                    io_signature::make(1, 1, port->slot_size())),
          d_port(port),
          d_layout(port->layout()),
          d_sender(port->heard(sender)),
          d_slot_samples(d_layout.blocks * d_layout.n),
          d_canceller(std::in_place, d_layout, d_sender, port->threads())
    {
        set_tag_propagation_policy(TPP_DONT);
        set_min_output_buffer(0, port->buffered_slots());
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        const size_t left = unread_at_end(*this, 1);
        required[0] = 1;
        required[1] = left != SIZE_MAX ? 0
                      : lead() > 0     ? 0
                      : lead() < 0     ? 1
                                       : static_cast<int>(d_slot_samples);
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override
    {
        const size_t offered = available[1];
        const bool ended = unread_at_end(*this, 1) == offered;
        // Where the streams were joined at different places, the slots set the pace.
        if (lead() < 0 && offered > 0) {
            consume(1, static_cast<int>(std::min<int64_t>(-lead(), available[1])));
            return 0;
        }
        size_t used = 0;
        int slots = 0;
        for (; slots < std::min(room, available[0]); slots++) {
            const int64_t ahead =
                lead() - static_cast<int64_t>(slots * d_slot_samples - used);
            const size_t count =
                ahead != 0 ? 0 : std::min(offered - used, d_slot_samples);
            if (ahead <= 0 && count < d_slot_samples && !ended)
                break;
            const ptrdiff_t at = ptrdiff_t{ slots } * d_port->slot_size();
            const const_slot_record heard(d_layout,
                                          static_cast<const std::byte*>(in[0]) + at);
            if (!d_port->accepts(heard.header(), *d_logger)) {
                d_canceller->finish();
                return WORK_DONE;
            }
            warn_of_part(*d_logger, count % d_layout.n, d_layout.n);
            const span<const float> words(static_cast<const float*>(in[1]) + used, count);
            d_canceller->cancel(heard,
                                words,
                                d_screen.usable(words, d_layout.n, nitems_read(1) + used),
                                { d_layout, static_cast<std::byte*>(out[0]) + at });
            used += count;
        }
        d_canceller->finish();
        consume(0, slots);
        consume(1, static_cast<int>(used));
        return slots;
    }

private:
    void begin_stream() override
    {
        if (flowgraph() != 0)
            d_canceller.emplace(d_layout, d_sender, d_port->threads());
    }
    size_t input_room(int port) const override
    {
        return port == 1 ? 2 * d_port->buffered_slots() * d_slot_samples : 0;
    }
    uint64_t first_output(uint64_t first_input) const override { return first_input; }

    //! The samples by which input 1 is past the next slot's.
    int64_t lead()
    {
        return static_cast<int64_t>(nitems_read(1) - nitems_read(0) * d_slot_samples);
    }

    port_impl::sptr d_port;
    const slot_layout& d_layout;
    sender d_sender;
    size_t d_slot_samples;
    std::optional<record_canceller> d_canceller;
    word_screen d_screen{ *d_logger };
};

} // namespace

radio_canceller::sptr radio_canceller::make(const radio_port::sptr& port,
                                            radio_port::role sender)
{
    return gnuradio::make_block_sptr<radio_canceller_impl>(
        port_impl::of(port, "radio_canceller", radio_port::role::source), sender);
}

} // namespace gr::ldpcl
