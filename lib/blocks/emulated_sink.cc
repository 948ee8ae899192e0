// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/air_impl.h"
#include "blocks/air_listener.h"
#include "blocks/blockwise.h"
#include "blocks/uhd_contract.h"
#include "blocks/wiring.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/ldpcl/emulated_sink.h>

#include <algorithm>

namespace gr::ldpcl {
namespace {

class emulated_sink_impl final : public emulated_sink, public managed<gr::sync_block>
{
public:
    emulated_sink_impl(const air::sptr& air, scenario::node radio)
        : gr::sync_block("emulated_sink", ports<complex>(), io_signature::make(0, 0, 0)),
          d_air(std::static_pointer_cast<air_impl>(require_given("the air", air))),
          d_radio(radio),
          d_number(d_air->attach(radio, air_impl::sending))
    {
        message_port_register_out(uhd().async_msgs);
    }
    ~emulated_sink_impl() override
    {
        d_air->detach(d_radio, air_impl::sending, d_number);
    }

    int
    work(int count, gr_vector_const_void_star& in, gr_vector_void_star& /*out*/) override
    {
        get_tags_in_window(d_tags, 0, 0, count);
        size_t done = 0;
        while (done < static_cast<size_t>(count)) {
            air_impl::burst_marks marks;
            const size_t end = next_run(done, count, marks);
            if (d_first_send_end == 0)
                d_first_send_end = nitems_read(0) + end;
            // The empty start of burst that gr-uhd sends first lends its flags to the
            // next send.
            if (is_rfnoc() && nitems_read(0) + end <= d_first_send_end)
                marks.closes = false;
            const auto [outcome, time] =
                d_air->send(d_radio,
                            { static_cast<const complex*>(in[0]) + done, end - done },
                            marks);
            if (outcome.taken == 0)
                break;
            done += outcome.taken;
            if (outcome.underflow)
                message_port_pub(uhd().async_msgs, async_message(uhd().underflow, time));
            if (outcome.time_error)
                message_port_pub(uhd().async_msgs, async_message(uhd().time_error, time));
            if (outcome.time_error && ++d_late == notable_late && !is_heard())
                d_logger->warn(
                    "packets reach the radio late, and are dropped: the sender's "
                    "lead, or a relay's lag, is too short for its host's latency");
            if (outcome.seq_error)
                message_port_pub(
                    uhd().async_msgs,
                    async_message(uhd().seq_error,
                                  is_rfnoc() ? std::nullopt : std::optional(time)));
        }
        return static_cast<int>(done);
    }

private:
    //! A stall makes fewer late. gr-uhd's sink logs them too.
    static constexpr uint64_t notable_late = 32;

    bool is_rfnoc() const { return d_air->flaws(d_radio).device == scenario::usrp::x310; }

    //! Then it is for the subscriber to tell.
    bool is_heard() { return !pmt::is_null(message_subscribers(uhd().async_msgs)); }

    void resume() override
    {
        d_first_send_end = 0;
        const auto sources = listeners_before(*this);
        const bool answers =
            std::any_of(sources.begin(), sources.end(), [&](const air_listener* one) {
                return &one->medium() == d_air.get() && one->radio() == d_radio;
            });
        const passage way({ cast_to_block_sptr(to_basic_block()), 0 });
        const auto has_input = [way] {
            const uint64_t read = way.items_read(); // first, so that none is missed
            return read < way.items_written();
        };
        d_air->resume(d_radio, air_impl::sending, has_input, answers);
    }

    void pause(bool finished) override
    {
        finished ? d_air->finish(d_radio, air_impl::sending)
                 : d_air->pause(d_radio, air_impl::sending);
    }

    //! Where the run of samples from \p first ends, and the marks on it.
    size_t next_run(size_t first, size_t end, air_impl::burst_marks& marks)
    {
        for (const tag_t& tag : d_tags) {
            const size_t at = tag.offset - nitems_read(0);
            if (at < first || at >= end)
                continue;
            if (tag.key == uhd().tx_eob && pmt::is_true(tag.value)) {
                end = at + 1;
                marks.closes = true;
            } else if (tag.key != uhd().tx_sob && tag.key != uhd().tx_time) {
            } else if (at > first) {
                end = at;
                marks.closes = false;
            } else if (tag.key == uhd().tx_sob) {
                marks.opens = true;
            } else {
                marks.time = time_in(tag.value);
            }
        }
        return end;
    }

    std::shared_ptr<air_impl> d_air;
    scenario::node d_radio;
    uint64_t d_number, d_late = 0, d_first_send_end = 0;
    std::vector<tag_t> d_tags;
};

} // namespace

emulated_sink::sptr emulated_sink::make(const air::sptr& air, scenario::node radio)
{
    return gnuradio::make_block_sptr<emulated_sink_impl>(air, radio);
}

} // namespace gr::ldpcl
