// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/blockwise.h"
#include "blocks/port_impl.h"
#include "phy/equaliser.h"

#include <gnuradio/ldpcl/radio_demodulator.h>

namespace gr::ldpcl {
namespace {

//! Another core wrote it, and a block's resource elements lie in a random order.
void fetch(span<const complex> values)
{
    constexpr size_t cache_line = 64 / sizeof(complex);
    for (size_t i = 0; i < values.size(); i += cache_line)
        __builtin_prefetch(values.data() + i);
}

class radio_demodulator_impl final : public radio_demodulator, public managed<>
{
public:
    radio_demodulator_impl(const port_impl::sptr& port, radio_port::role sender)
        : gr::block("radio_demodulator",
                    io_signature::make(1, 1, port->slot_size()),
                    ports<float>(1, 2)),
          d_port(port),
          d_layout(port->layout()),
          d_sender(port->heard(sender)),
          d_slot_samples(d_layout.blocks * d_layout.n),
          d_equaliser(d_layout),
          d_noise(d_layout.elements())
    {
        set_output_multiple(d_slot_samples);
        set_relative_rate(d_slot_samples, 1);
        set_tag_propagation_policy(TPP_DONT);
        // A destination's samples wait here for the relay's word, whatever reads them.
        for (const int output : { 0, 1 })
            set_min_output_buffer(output, 2 * port->buffered_slots() * d_slot_samples);
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        required[0] = 1;
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override
    {
        const int slots = std::min(available[0], room / d_slot_samples);
        for (ptrdiff_t slot = 0; slot < slots; slot++) {
            const const_slot_record record(d_layout,
                                           static_cast<const std::byte*>(in[0]) +
                                               slot * d_port->slot_size());
            if (!d_port->accepts(record.header(), *d_logger))
                return WORK_DONE;
            const auto part_of = [&](size_t port) {
                return port < out.size()
                           ? static_cast<float*>(out[port]) + slot * d_slot_samples
                           : nullptr;
            };
            demodulate(record, part_of(0), part_of(1));
        }
        consume(0, slots);
        return slots * d_slot_samples;
    }

private:
    uint64_t first_output(uint64_t first_input) const override
    {
        return first_input * d_slot_samples;
    }

    const pilot_set& pilot_set_of(sender who) const
    {
        return d_layout.pilot_sets[d_layout.pilot_set_of(who)];
    }

    void fill_noise(const const_slot_record& record)
    {
        const auto& senders = record.header().senders;
        fill_noise_rows(senders[d_sender].value().noise, record.excess(), d_noise);
        for (const std::optional<recorded_sender>& other : senders)
            if (other && other->what.who != d_sender &&
                other->what.blocks != other->known) {
                fetch(record.response(other->what.who));
                add_interference(pilot_set_of(other->what.who),
                                 other->what.blocks & ~other->known,
                                 record.response(other->what.who),
                                 d_noise);
            }
    }

    void demodulate(const const_slot_record& record, float* samples, float* variances)
    {
        const unsigned blocks = record.header().usable(d_sender);
        if (blocks != 0) {
            fetch(record.elements());
            fetch(record.response(d_sender));
            fill_noise(record);
        }
        const equaliser::view slot{ pilot_set_of(d_sender),
                                    record.elements().data(),
                                    record.response(d_sender).data(),
                                    d_noise.data() };
        const size_t n = d_layout.n;
        for (int block = 0; block < d_layout.blocks; block++) {
            const span<float> word(samples + block * n, n);
            float variance = unheard;
            if ((blocks >> block & 1) != 0)
                variance = d_equaliser.estimate(slot, block, word);
            else
                std::fill_n(word.data(), n, 0.0f);
            if (variances != nullptr)
                std::fill_n(variances + block * n, n, variance);
        }
    }

    port_impl::sptr d_port;
    const slot_layout& d_layout;
    sender d_sender;
    int d_slot_samples;
    equaliser d_equaliser;
    grid_powers d_noise;
};

} // namespace

radio_demodulator::sptr radio_demodulator::make(const radio_port::sptr& port,
                                                radio_port::role sender)
{
    return gnuradio::make_block_sptr<radio_demodulator_impl>(
        port_impl::of(port, "radio_demodulator", radio_port::role::source), sender);
}

} // namespace gr::ldpcl
