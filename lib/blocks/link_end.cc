// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/air_listener.h"
#include "blocks/checked_plans.h"
#include "blocks/node_block.h"
#include "blocks/pdus.h"
#include "node/end_node.h"
#include "node/link_parts.h"
#include <gnuradio/ldpcl/link_end.h>

#include <random>

namespace gr::ldpcl {
namespace {

io_signature::sptr samples_and(bool bytes)
{
    return bytes ? io_signature::makev(2, 2, { sizeof(complex), 1 }) : ports<complex>();
}

//! \p forward: the port is on the way from the source to the destination.
bool has_bytes(traffic kind, bool forward)
{
    return kind == traffic::both_ways || (kind == traffic::one_way && forward);
}

class link_end_impl final : public link_end, public node_block
{
public:
    link_end_impl(const link_plan& plan, bool is_source, traffic kind, int threads)
        : gr::block(is_source ? "link_source" : "link_destination",
                    samples_and(has_bytes(kind, is_source)),
                    samples_and(has_bytes(kind, !is_source))),
          node_block(plan.sample_rate,
                     burst_maker::most_samples(plan.slot_length),
                     plan.slot_length),
          d_plan(plan),
          d_is_source(is_source),
          d_kind(kind),
          d_threads(threads),
          d_packets(kind == traffic::packets)
    {
        start_over();
        buffer_output(plan.slot_length, plan.delay);
        if (has_bytes(kind, !is_source))
            set_min_output_buffer(1, 1 << 20);
        buffer_input(plan.slot_length, plan.delay);
        if (!d_packets)
            return;
        message_port_register_in(d_pdus);
        message_port_register_out(d_pdus);
        set_msg_handler(d_pdus, [this](const pmt::pmt_t& message) { take(message); });
    }

    // GNU Radio's own queue has no bound.
    void post(pmt::pmt_t port, pmt::pmt_t message) override
    {
        if (d_packets && pmt::eq(port, d_pdus))
            take(message);
        else
            gr::block::post(port, message);
    }

    void set_one_antenna(bool one) override
    {
        require(!one || d_plan.mode == link_mode::turns,
                "for sums a terminal sends and receives at once, and so cannot have one "
                "antenna: receive on RX2, or choose the mode turns");
        const std::lock_guard lock(state_mutex());
        d_one_antenna = one;
        d_node->mac().set_one_antenna(one);
    }

    void set_queue(double seconds) override
    {
        require_within("the queue's time in seconds", seconds, 0.0, 10.0);
        const std::lock_guard lock(state_mutex());
        d_queue_seconds = seconds;
        d_node->mac().set_queue(seconds);
    }

    std::optional<double> end_time() const override { return locked_end_time(); }
    radio_status status() const override { return locked_status(); }

    link_status link() const override
    {
        const std::lock_guard lock(state_mutex());
        return state();
    }

    std::vector<link_status> history() const override
    {
        const std::lock_guard lock(state_mutex());
        return d_history;
    }

private:
    std::optional<double> time_of(std::optional<int64_t> sample) const
    {
        return sample ? std::optional(clock().time_of(*sample).since({})) : std::nullopt;
    }

    radio_node& node() const override { return *d_node; }
    void describe_sink(radio_status& status) const override
    {
        d_reports.describe(status);
    }

    link_status state() const
    {
        link_status all = d_node->link();
        all.first_time = time_of(d_node->sent_from());
        all.last_time = time_of(d_delivered_at);
        return all;
    }

    void start_over() override
    {
        d_node = std::make_unique<end_node>(
            mac_plan_of(d_plan), d_is_source, d_kind, std::random_device()(), d_threads);
        d_node->mac().set_one_antenna(d_one_antenna);
        d_node->mac().set_queue(d_queue_seconds);
        d_reports.clear();
        d_history.clear();
        constexpr double first_interval = 0.05; // seconds, in which a setting may change
        d_interval = first_interval;
        d_delivered_at.reset();
        d_has_run = false;
    }

    // The node's identity is in its blocks, and so in its samples. In the emulated air,
    // it must follow from the seed.
    void resume() override
    {
        const auto sources = listeners_before(*this);
        if (std::exchange(d_has_run, true) || sources.empty())
            return;
        const uint32_t identity = sources[0]->medium().draw(sources[0]->radio());
        const std::lock_guard lock(state_mutex());
        d_node->mac().streams().rename(identity);
    }

    void take(const pmt::pmt_t& message)
    {
        const std::lock_guard lock(state_mutex());
        if (const std::string_view fault = fault_of_pdu(message); !fault.empty()) {
            d_node->mac().count_drop();
            warn_of("dropped a PDU: " + std::string(fault));
        } else {
            d_node->mac().send_packet(bytes_of_pdu(message));
        }
    }

    size_t take_bytes(span<const uint8_t> data, bool last) override
    {
        connection& streams = d_node->mac().streams();
        const size_t taken = streams.write(data);
        if (last && taken == data.size())
            streams.close();
        return taken;
    }

    size_t give_bytes(span<uint8_t> room) override
    {
        connection& streams = d_node->mac().streams();
        const size_t given = streams.read(room);
        if (given > 0 || (streams.all_delivered() && !d_delivered_at))
            d_delivered_at = d_node->heard_until();
        return given;
    }

    void note_history()
    {
        const double now =
            static_cast<double>(d_node->heard_until()) / d_plan.sample_rate;
        if (!d_history.empty() && now < d_history.back().seconds + d_interval)
            return;
        constexpr size_t longest = 4096; // entries: enough for a plot, in bounded memory
        if (d_history.size() == longest) {
            for (size_t i = 1; i < d_history.size() / 2; i++)
                d_history[i] = d_history[2 * i];
            d_history.resize(d_history.size() / 2);
            d_interval *= 2;
        }
        d_history.push_back(state());
    }

    std::optional<size_t> step(void* out, uint64_t first) override
    {
        if (d_reports.take_shift())
            d_node->interrupt();
        const auto parts = d_node->step();
        while (const auto packet =
                   d_packets ? d_node->mac().streams().next_packet() : std::nullopt)
            messages().add(d_pdus,
                           pmt::cons(pmt::make_dict(),
                                     pmt::init_u8vector(packet->size(), packet->data())));
        warn_of(d_node->mismatch());
        show();
        if (!parts)
            return std::nullopt;
        note_history();
        split_first_send(*parts, clock(), *this, first);
        return write_bursts(*parts, &clock(), *this, first, static_cast<complex*>(out));
    }

    link_plan d_plan;
    bool d_is_source;
    traffic d_kind;
    int d_threads;
    bool d_packets, d_has_run = false, d_one_antenna = false;
    const pmt::pmt_t d_pdus = pmt::mp("pdus");
    std::unique_ptr<end_node> d_node;
    std::optional<int64_t> d_delivered_at;
    std::vector<link_status> d_history;
    double d_interval = 0, d_queue_seconds = usual_queue_seconds;
    mutable sink_reports d_reports{
        *this, { d_plan.delay, d_plan.slot_length / d_plan.sample_rate, true }
    };
};

} // namespace

link_end::sptr
link_end::make(const link_plan& plan, role end, bool packets, bool both_ways, int threads)
{
    const traffic kind = packets     ? traffic::packets
                         : both_ways ? traffic::both_ways
                                     : traffic::one_way;
    return gnuradio::make_block_sptr<link_end_impl>(
        checked(plan), end == role::source, kind, threads);
}

} // namespace gr::ldpcl
