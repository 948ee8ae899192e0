// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/air_impl.h"
#include "blocks/air_listener.h"
#include "blocks/listening_block.h"
#include "blocks/wiring.h"

#include <gnuradio/ldpcl/emulated_source.h>

namespace gr::ldpcl {
namespace {

class emulated_source_impl final : public emulated_source,
                                   public managed<gr::sync_block>,
                                   public air_listener
{
public:
    emulated_source_impl(const air::sptr& air, scenario::node radio)
        : gr::sync_block(
              "emulated_source", io_signature::make(0, 0, 0), ports<complex>()),
          d_air(std::static_pointer_cast<air_impl>(require_given("the air", air))),
          d_radio(radio),
          d_number(d_air->attach(radio, air_impl::receiving))
    {
        set_min_output_buffer(0, 1 << 16);
    }
    ~emulated_source_impl() override
    {
        d_air->detach(d_radio, air_impl::receiving, d_number);
    }

    int
    work(int room, gr_vector_const_void_star& /*in*/, gr_vector_void_star& out) override
    {
        air_impl::reception_result got;
        while (got.count == 0 &&
               !got.ended) { // a source that returns nothing is put to sleep
            boost::this_thread::interruption_point();
            got = d_air->receive(
                d_radio, { static_cast<complex*>(out[0]), static_cast<size_t>(room) });
        }
        if (got.time) {
            const uint64_t at = nitems_written(0);
            add_item_tag(0, at, uhd().rx_time, to_pmt(*got.time));
            add_item_tag(
                0, at, uhd().rx_rate, pmt::from_double(d_air->clock(d_radio).rate));
            add_item_tag(0, at, uhd().rx_freq, pmt::from_double(d_air->carrier_hz()));
        }
        return got.ended ? WORK_DONE : static_cast<int>(got.count);
    }

    air_impl& medium() const override { return *d_air; }
    scenario::node radio() const override { return d_radio; }

private:
    struct way_to_node {
        passage way;
        std::function<bool()> owes;
    };

    void realign() override { d_air->retag(d_radio); }

    void resume() override
    {
        const uint64_t elsewhere = // samples that went to an earlier stream
            d_air->delivered(d_radio) - nitems_written(0);
        d_air->resume(d_radio, air_impl::receiving, [=, ways = ways_to_nodes()] {
            // In this order: a node owes its answer before it lets go of the samples.
            return std::any_of(ways.begin(), ways.end(), [&](const way_to_node& one) {
                return one.way.items_read() + elsewhere < d_air->delivered(d_radio) ||
                       (one.owes && one.owes());
            });
        });
    }

    void pause(bool finished) override
    {
        finished ? d_air->finish(d_radio, air_impl::receiving)
                 : d_air->pause(d_radio, air_impl::receiving);
    }

    //! Other readers, such as a display, may keep samples back for ever.
    std::vector<way_to_node> ways_to_nodes()
    {
        std::vector<way_to_node> ways;
        for (const block_sptr& one :
             connected_blocks(cast_to_block_sptr(to_basic_block())))
            if (const auto node = std::dynamic_pointer_cast<listening_block>(one))
                if (const passage way({ one, 0 }); way.origin() == this)
                    ways.push_back({ way, node->answer_probe() });
        return ways;
    }

    std::shared_ptr<air_impl> d_air;
    scenario::node d_radio;
    uint64_t d_number;
};

} // namespace

emulated_source::sptr emulated_source::make(const air::sptr& air, scenario::node radio)
{
    return gnuradio::make_block_sptr<emulated_source_impl>(air, radio);
}

} // namespace gr::ldpcl
