// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "server/socket_link.h"

#include <uhd/types/metadata.hpp>
#include <uhd/types/stream_cmd.hpp>

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

namespace gr::ldpcl {

/*!
 * \brief A virtual USRP's cable to the air: its clock, its buffers and its reports.
 *
 * Time-outs for samples pass on the radio's clock. If the server goes, the calls that set
 * or ask throw.
 */
class air_client
{
public:
    //! For \p socket, see air_socket_path().
    air_client(uint32_t radio, const std::string& socket);
    air_client(const air_client&) = delete;
    air_client& operator=(const air_client&) = delete;
    ~air_client();

    const wire::welcome& about() const { return d_about; }
    void apply(const wire::settings& wanted);
    double sample_rate() const;
    //! In samples.
    void set_buffers(size_t sending, size_t receiving);

    uhd::time_spec_t time_now() const;
    void set_time_now(const uhd::time_spec_t& time);
    uhd::time_spec_t time_last_pps();
    void set_time_next_pps(const uhd::time_spec_t& time);

    //! False if there was no room for the packet in time.
    bool
    send(span<const uint32_t> samples, const uhd::tx_metadata_t& marks, double timeout);
    bool next_report(uhd::async_metadata_t& report, double timeout);

    void command(const uhd::stream_cmd_t& order);
    //! Takes up to a packet. With no samples, \p about has the error.
    size_t receive(span<uint32_t> samples, uhd::rx_metadata_t& about, double timeout);

private:
    using guard = std::unique_lock<std::mutex>;

    struct packet {
        uhd::rx_metadata_t::error_code_t error;
        uhd::time_spec_t time;
        std::vector<uint32_t> samples;
        size_t read = 0;
        bool is_last = false;
    };

    template <typename Body, typename Item = char>
    void write(const Body& body, span<const Item> rest = {});
    template <typename Ready>
    bool await(guard& lock, double timeout, Ready ready);
    void require_air() const;
    void outlive_air(guard& lock, double timeout);
    radio_time on_air(const uhd::time_spec_t& time) const;
    uhd::time_spec_t on_host(radio_time time) const;

    void greet(uint32_t radio);
    void listen();
    void take(const wire_message& message);
    void take(const wire::tick& tick);
    void take(const wire::heard& about, std::vector<uint32_t> samples);
    void take(const wire::report& report);

    socket_link d_link;
    std::mutex d_writing, d_asking;
    wire::welcome d_about{};

    mutable std::mutex d_mutex; // for all that follows
    std::condition_variable d_changed, d_reported, d_reading;
    std::optional<std::chrono::steady_clock::time_point> d_lost_at;
    std::chrono::steady_clock::time_point d_reader_due; // see receive()
    std::optional<std::string> d_answer;
    wire::settings d_settings;
    wire::tick d_tick{};
    uhd::time_spec_t d_offset,
        d_last_pps; // the former from the air's clock to the host's
    std::optional<uhd::time_spec_t> d_next_pps, d_pps_told;
    size_t d_send_buffer = 0, d_receive_buffer = 0, d_unread = 0;
    uint64_t d_sent = 0, d_stream = 0;
    bool d_streams = false;
    std::optional<uint64_t> d_wanted; // samples yet, of a stream that ends
    std::deque<packet> d_packets;
    std::deque<uhd::async_metadata_t> d_reports;

    std::thread d_listener;
};

} // namespace gr::ldpcl
