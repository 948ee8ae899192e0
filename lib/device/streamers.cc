// SPDX-License-Identifier: GPL-3.0-or-later
#include "device/streamers.h"

#include "base/require.h"

#include <uhd/convert.hpp>
#include <uhd/version.hpp>

namespace gr::ldpcl {
namespace {

constexpr const char* cable_format = "sc16_item32_le";

uhd::convert::converter::sptr
converter_of(const std::string& from, const std::string& to, double scale)
{
    uhd::convert::id_type id;
    id.input_format = from;
    id.output_format = to;
    id.num_inputs = id.num_outputs = 1;
    auto made = uhd::convert::get_converter(id)();
    made->set_scalar(scale);
    return made;
}

//! What the two directions share.
template <typename Streamer>
class one_channel : public Streamer
{
public:
    one_channel(std::shared_ptr<air_client> cable, const uhd::stream_args_t& args)
        : d_cable(std::move(cable)),
          d_items(d_cable->about().packet_samples),
          d_item_size(uhd::convert::get_bytes_per_item(args.cpu_format))
    {
        require(args.channels.empty() || args.channels == std::vector<size_t>{ 0 },
                "a virtual USRP has only channel 0");
        require(args.otw_format.empty() || args.otw_format == "sc16",
                "a virtual USRP's wire format is sc16, not {}",
                args.otw_format);
    }

    size_t get_num_channels() const override { return 1; }
    size_t get_max_num_samps() const override { return d_items.size(); }

protected:
    std::shared_ptr<air_client> d_cable;
    std::vector<uint32_t> d_items;
    size_t d_item_size; // bytes, of the host's samples
};

class virtual_rx_streamer final : public one_channel<uhd::rx_streamer>
{
public:
    virtual_rx_streamer(std::shared_ptr<air_client> cable, const uhd::stream_args_t& args)
        : one_channel(std::move(cable), args),
          d_converter(converter_of(cable_format, args.cpu_format, 1.0 / wire::full_scale))
    {
    }
    ~virtual_rx_streamer() override
    {
        d_cable->command({ uhd::stream_cmd_t::STREAM_MODE_STOP_CONTINUOUS });
    }

    void issue_stream_cmd(const uhd::stream_cmd_t& order) override
    {
        d_cable->command(order);
    }

    // An error after the first packet waits for the next call, as in UHD.
    size_t recv(const buffs_type& buffers,
                size_t room,
                uhd::rx_metadata_t& about,
                double timeout,
                bool one_packet) override
    {
        if (const auto error = std::exchange(d_error, std::nullopt)) {
            about = *error;
            return 0;
        }
        char* const out = static_cast<char*>(buffers[0]);
        size_t done = read(out, room, about, timeout);
        while (done > 0 && done < room && !one_packet && !about.end_of_burst) {
            uhd::rx_metadata_t later;
            const size_t count =
                read(out + done * d_item_size, room - done, later, timeout);
            if (count == 0) {
                if (later.error_code != uhd::rx_metadata_t::ERROR_CODE_TIMEOUT)
                    d_error = later;
                break;
            }
            done += count;
            about.end_of_burst = later.end_of_burst;
        }
        return done;
    }

#if UHD_VERSION >= 4080000
    void post_input_action(const std::shared_ptr<uhd::rfnoc::action_info>& /*action*/,
                           size_t /*port*/) override
    {
        refuse("a virtual USRP has no RFNoC graph");
    }
#endif

private:
    size_t read(void* out, size_t room, uhd::rx_metadata_t& about, double timeout)
    {
        const size_t count = d_cable->receive(
            span(d_items).first(std::min(room, d_items.size())), about, timeout);
        d_converter->conv(static_cast<const void*>(d_items.data()), out, count);
        return count;
    }

    uhd::convert::converter::sptr d_converter;
    std::optional<uhd::rx_metadata_t> d_error;
};

class virtual_tx_streamer final : public one_channel<uhd::tx_streamer>
{
public:
    virtual_tx_streamer(std::shared_ptr<air_client> cable, const uhd::stream_args_t& args)
        : one_channel(std::move(cable), args),
          d_converter(converter_of(args.cpu_format, cable_format, wire::full_scale))
    {
    }

    size_t send(const buffs_type& buffers,
                size_t count,
                const uhd::tx_metadata_t& given,
                double timeout) override
    {
        if (count == 0 && given.start_of_burst) {
            d_empty_start = given;
            return 0;
        }
        const uhd::tx_metadata_t marks = with_empty_start(given, count);
        if (count == 0) { // a packet cannot be empty
            d_items[0] = 0;
            d_cable->send(span(d_items).first(1), marks, timeout);
            return 0;
        }
        const double rate = d_cable->sample_rate();
        size_t done = 0;
        while (done < count) {
            const size_t size = std::min(count - done, d_items.size());
            const void* const in =
                static_cast<const char*>(buffers[0]) + done * d_item_size;
            d_converter->conv(in, static_cast<void*>(d_items.data()), size);
            uhd::tx_metadata_t packet = marks;
            packet.end_of_burst &= done + size == count;
            packet.time_spec +=
                uhd::time_spec_t::from_ticks(static_cast<long long>(done), rate);
            if (!d_cable->send(span(d_items).first(size), packet, timeout))
                break;
            done += size;
        }
        return done;
    }

    bool recv_async_msg(uhd::async_metadata_t& report, double timeout) override
    {
        return d_cable->next_report(report, timeout);
    }

#if UHD_VERSION >= 4080000
    void post_output_action(const std::shared_ptr<uhd::rfnoc::action_info>& /*action*/,
                            size_t /*port*/) override
    {
        refuse("a virtual USRP has no RFNoC graph");
    }
#endif

private:
    // UHD keeps an empty start of burst, and lends its marks to the next send: see
    // tx_streamer_impl.hpp. For a B2xx, super_send_packet_handler.hpp lends them to the
    // first packet alone.
    uhd::tx_metadata_t with_empty_start(uhd::tx_metadata_t marks, size_t count)
    {
        const bool is_x310 = d_cable->about().is_x310;
        if (!d_empty_start || (count == 0 && !is_x310))
            return marks;
        if (!marks.has_time_spec) {
            marks.has_time_spec = d_empty_start->has_time_spec;
            marks.time_spec = d_empty_start->time_spec;
        }
        if (is_x310 || count <= d_items.size())
            marks.end_of_burst = d_empty_start->end_of_burst;
        d_empty_start.reset();
        return marks;
    }

    uhd::convert::converter::sptr d_converter;
    std::optional<uhd::tx_metadata_t> d_empty_start;
};

} // namespace

uhd::rx_streamer::sptr make_rx_streamer(std::shared_ptr<air_client> cable,
                                        const uhd::stream_args_t& args)
{
    return std::make_shared<virtual_rx_streamer>(std::move(cable), args);
}

uhd::tx_streamer::sptr make_tx_streamer(std::shared_ptr<air_client> cable,
                                        const uhd::stream_args_t& args)
{
    return std::make_shared<virtual_tx_streamer>(std::move(cable), args);
}

} // namespace gr::ldpcl
