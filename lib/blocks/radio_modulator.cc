// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/relay_modulator.h"
#include "blocks/source_block.h"
#include "blocks/word_screen.h"

namespace gr::ldpcl {
namespace {

//! It never idles after its opening, as each slot is a place.
class source_modulator final : public radio_modulator, public source_block
{
public:
    explicit source_modulator(const radio_plan& plan)
        : gr::block("radio_modulator", ports<float>(), ports<complex>()),
          source_block(plan)
    {
    }

    void set_start_time(double seconds) override { start_at(seconds); }
    std::optional<double> end_time() const override { return sent_until(); }
    radio_status status() const override { return counted(); }

private:
    size_t send_blocks(size_t waiting, moved& done) override
    {
        const size_t blocks =
            d_node->has_opened() ? std::min<size_t>(waiting, d_plan.slot_blocks) : 0;
        const span<const float> words(input<float>() + done.consumed, blocks * n());
        const uint8_t sent = d_screen.usable(words, n(), nitems_read(0) + done.consumed);
        std::copy_n(words.data(), words.size(), d_node->words().data());
        send(d_node->send_words(sent), done);
        return blocks;
    }

    word_screen d_screen{ *d_logger };
};

} // namespace

radio_modulator::sptr radio_modulator::make(const radio_port::sptr& port)
{
    const port_impl::sptr own =
        port_impl::of(port, "radio_modulator", radio_port::role::destination);
    if (own->relay() != nullptr)
        return make_relay_modulator(own);
    return gnuradio::make_block_sptr<source_modulator>(own->plan());
}

} // namespace gr::ldpcl
