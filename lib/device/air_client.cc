// SPDX-License-Identifier: GPL-3.0-or-later
#include "device/air_client.h"

#include "base/require.h"
#include "device/idle_watch.h"
#include "server/socket_path.h"

#include <poll.h>
#include <uhd/utils/log.hpp>

#include <csignal>

namespace gr::ldpcl {
namespace {

using rx_error = uhd::rx_metadata_t;

constexpr const char* air_is_gone =
    "the air's server has ended, and the virtual USRP with it";
// It answers at once unless it has been stopped.
constexpr std::chrono::seconds server_patience(20);

std::string text_of(const wire_message& message)
{
    const std::vector<char> text = message.rest<wire::answer, char>();
    return { text.begin(), text.end() };
}

} // namespace

template <typename Body, typename Item>
void air_client::write(const Body& body, span<const Item> rest)
{
    const std::lock_guard lock(d_writing);
    d_link.put(body, rest);
    d_link.flush();
}

air_client::air_client(uint32_t radio, const std::string& socket)
    : d_link(connect_to_air(socket))
{
    greet(radio);
    d_tick = d_about.start;
    d_last_pps = on_host(d_tick.now) - std::fmod(d_tick.air_seconds, 1);
    d_listener = std::thread([this] { listen(); });
}

// The radio is free once the server has hung up, and a program may open it again at once.
air_client::~air_client()
{
    write(wire::goodbye{});
    shutdown(d_link.socket(), SHUT_WR);
    guard lock(d_mutex);
    d_reader_due = {};
    d_reading.notify_all();
    d_changed.wait_for(lock, server_patience, [&] { return d_lost_at.has_value(); });
    lock.unlock();
    shutdown(d_link.socket(), SHUT_RDWR);
    d_listener.join();
}

void air_client::greet(uint32_t radio)
{
    write(wire::hello{ wire::version, radio });
    std::optional<wire_message> reply;
    while (!(reply = d_link.next())) {
        pollfd socket{ d_link.socket(), POLLIN, 0 };
        require(poll(&socket, 1, std::chrono::milliseconds(server_patience).count()) > 0,
                "the air's server does not answer");
        require(d_link.fill(), "{}", air_is_gone);
    }
    require(reply->id == wire::kind::welcome, "{}", text_of(*reply));
    d_about = reply->body<wire::welcome>();
}

void air_client::listen()
{
    sigset_t all; // the program's own threads handle them
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, nullptr);
    idle_watch process;
    try {
        do
            while (const auto message = d_link.next()) {
                take(*message);
                if (message->id != wire::kind::tick)
                    continue;
                d_changed.notify_all();
                guard lock(d_mutex);
                while (std::chrono::steady_clock::now() < d_reader_due)
                    d_reading.wait_until(lock, d_reader_due);
                lock.unlock();
                process.wait();
                lock.lock();
                const wire::idle state{ d_unread >= d_receive_buffer && d_unread > 0 };
                lock.unlock();
                write(state);
            }
        while (d_link.fill());
    } catch (const std::exception& error) {
        UHD_LOG_ERROR("LDPCL", error.what());
    }
    const guard lock(d_mutex);
    d_lost_at = std::chrono::steady_clock::now();
    d_changed.notify_all();
}

void air_client::take(const wire_message& message)
{
    const guard lock(d_mutex);
    switch (message.id) {
    case wire::kind::answer:
        d_answer = text_of(message);
        return d_changed.notify_all();
    case wire::kind::heard:
        return take(message.body<wire::heard>(), message.rest<wire::heard, uint32_t>());
    case wire::kind::late:
        if (message.body<wire::late>().stream == d_stream)
            d_packets.push_back(
                { rx_error::ERROR_CODE_LATE_COMMAND, on_host(d_tick.now), {} });
        return;
    case wire::kind::report:
        return take(message.body<wire::report>());
    case wire::kind::tick:
        return take(message.body<wire::tick>());
    default:
        throw std::runtime_error("the air's server has sent a message of no known kind");
    }
}

void air_client::take(const wire::tick& tick)
{
    const bool pulses = std::floor(tick.air_seconds) != std::floor(d_tick.air_seconds);
    d_tick = tick;
    if (!pulses)
        return;
    d_last_pps = on_host(tick.now) - std::fmod(tick.air_seconds, 1);
    if (const auto time = std::exchange(d_next_pps, std::nullopt))
        d_offset += *time - std::exchange(d_last_pps, *time);
}

void air_client::take(const wire::heard& about, std::vector<uint32_t> samples)
{
    if (about.stream != d_stream || d_wanted == 0)
        return;
    if (about.after_overflow) {
        UHD_LOG_FASTPATH("O");
        d_packets.push_back({ rx_error::ERROR_CODE_OVERFLOW, on_host(about.time), {} });
    }
    if (d_wanted) {
        samples.resize(std::min<uint64_t>(samples.size(), *d_wanted));
        *d_wanted -= samples.size();
    }
    d_unread += samples.size();
    d_packets.push_back({ rx_error::ERROR_CODE_NONE,
                          on_host(about.time),
                          std::move(samples),
                          0,
                          d_wanted == 0 });
}

void air_client::take(const wire::report& report)
{
    constexpr size_t most_reports = 1000; // as UHD keeps
    if (report.what != wire::report::burst_ack) {
        UHD_LOG_FASTPATH(report.what == wire::report::underflow    ? "U"
                         : report.what == wire::report::time_error ? "L"
                                                                   : "S");
    }
    if (d_reports.size() == most_reports)
        d_reports.pop_front();
    uhd::async_metadata_t& made = d_reports.emplace_back();
    made.has_time_spec = report.timed;
    made.time_spec = on_host(report.time);
    made.event_code = static_cast<uhd::async_metadata_t::event_code_t>(report.what);
    d_reported.notify_all();
}

radio_time air_client::on_air(const uhd::time_spec_t& time) const
{
    const uhd::time_spec_t own = time - d_offset;
    return { static_cast<uint64_t>(own.get_full_secs()), own.get_frac_secs() };
}

uhd::time_spec_t air_client::on_host(radio_time time) const
{
    return uhd::time_spec_t(static_cast<int64_t>(time.seconds), time.fraction) + d_offset;
}

void air_client::require_air() const
{
    if (d_lost_at)
        throw std::runtime_error(air_is_gone);
}

// An exception here would end only a block's thread, and leave its flowgraph waiting for
// ever. So a program gets a moment to notice by itself, and is then ended, as one is
// whose USRP is unplugged.
void air_client::outlive_air(guard& lock, double timeout)
{
    constexpr std::chrono::seconds grace(3); // many times what our commands take
    constexpr double longest_pause = 0.1;    // seconds, so that a flowgraph can stop
    if (std::chrono::steady_clock::now() > d_lost_at.value() + grace) {
        fmt::print(stderr, "ldpcl: {}\n", air_is_gone);
        std::_Exit(2);
    }
    lock.unlock();
    std::this_thread::sleep_for(
        std::chrono::duration<double>(std::min(timeout, longest_pause)));
}

template <typename Ready>
bool air_client::await(guard& lock, double timeout, Ready ready)
{
    constexpr double held =
        5; // seconds: if another process holds the air, this one can still stop
    constexpr double endless = 1e6; // seconds
    const radio_time begun = d_tick.now;
    d_changed.wait_for(
        lock, std::chrono::duration<double>(std::min(timeout, endless) + held), [&] {
            return ready() || d_lost_at || d_tick.now.since(begun) >= timeout;
        });
    if (!d_lost_at)
        return ready();
    outlive_air(lock, timeout);
    lock.lock();
    return false;
}

void air_client::apply(const wire::settings& wanted)
{
    const std::lock_guard one_at_a_time(d_asking);
    write(wanted);
    guard lock(d_mutex);
    d_changed.wait_for(lock, server_patience, [&] { return d_answer || d_lost_at; });
    require_air();
    const std::string refusal = std::exchange(d_answer, std::nullopt)
                                    .value_or("the air's server does not answer");
    require(refusal.empty(), "{}", refusal);
    d_settings = wanted;
}

double air_client::sample_rate() const
{
    const guard lock(d_mutex);
    return d_settings.sample_rate;
}

void air_client::set_buffers(size_t sending, size_t receiving)
{
    const guard lock(d_mutex);
    d_send_buffer = sending;
    d_receive_buffer = receiving;
}

uhd::time_spec_t air_client::time_now() const
{
    const guard lock(d_mutex);
    require_air();
    return on_host(d_tick.now);
}

void air_client::set_time_now(const uhd::time_spec_t& time)
{
    const guard lock(d_mutex);
    d_offset += time - on_host(d_tick.now);
}

// UHD polls this for 1.1 s of the computer's time, in which a slow air has no pulse. So
// whoever asks twice waits for the next.
uhd::time_spec_t air_client::time_last_pps()
{
    constexpr double pulse_seconds = 1;
    guard lock(d_mutex);
    require_air();
    const auto is_new = [&] { return !d_pps_told || !(*d_pps_told == d_last_pps); };
    const radio_time begun = d_tick.now;
    d_changed.wait_for(lock, server_patience, [&] {
        return is_new() || d_lost_at || d_tick.now.since(begun) > pulse_seconds;
    });
    return d_pps_told.emplace(d_last_pps);
}

void air_client::set_time_next_pps(const uhd::time_spec_t& time)
{
    const guard lock(d_mutex);
    d_next_pps = time;
}

bool air_client::send(span<const uint32_t> samples,
                      const uhd::tx_metadata_t& marks,
                      double timeout)
{
    guard lock(d_mutex);
    if (!await(lock, timeout, [&] {
            return d_sent + samples.size() <= d_tick.played + d_send_buffer;
        }))
        return false;
    d_sent += samples.size();
    // A radio's time is a count of its master clock's ticks.
    const double clock = d_settings.sending.master_clock_hz;
    const uhd::time_spec_t time =
        uhd::time_spec_t::from_ticks(marks.time_spec.to_ticks(clock), clock);
    const wire::sent about{ marks.has_time_spec, marks.end_of_burst, on_air(time) };
    lock.unlock();
    write(about, samples);
    return true;
}

bool air_client::next_report(uhd::async_metadata_t& report, double timeout)
{
    guard lock(d_mutex);
    if (!d_reported.wait_for(lock, std::chrono::duration<double>(timeout), [&] {
            return !d_reports.empty();
        }))
        return false;
    report = d_reports.front();
    d_reports.pop_front();
    return true;
}

void air_client::command(const uhd::stream_cmd_t& order)
{
    using mode = uhd::stream_cmd_t;
    guard lock(d_mutex);
    const bool on = order.stream_mode != mode::STREAM_MODE_STOP_CONTINUOUS;
    d_streams = on;
    d_wanted.reset();
    if (on && order.stream_mode != mode::STREAM_MODE_START_CONTINUOUS)
        d_wanted = order.num_samps;
    const wire::stream about{
        ++d_stream, on, !order.stream_now, on_air(order.time_spec)
    };
    lock.unlock();
    write(about);
}

size_t
air_client::receive(span<uint32_t> samples, uhd::rx_metadata_t& about, double timeout)
{
    about.reset();
    guard lock(d_mutex);
    d_reader_due = {};
    d_reading.notify_all();
    if (!await(lock, timeout, [&] { return !d_packets.empty(); })) {
        // GNU Radio rests a source that gives nothing for 250 ms. But it was the air that
        // kept this one waiting, so the air waits for it in turn.
        constexpr std::chrono::seconds rest(1);
        if (d_streams && d_wanted != 0 && timeout > 0)
            d_reader_due = std::chrono::steady_clock::now() + rest;
        about.error_code = rx_error::ERROR_CODE_TIMEOUT;
        return 0;
    }
    packet& next = d_packets.front();
    const size_t count = std::min(samples.size(), next.samples.size() - next.read);
    std::copy_n(next.samples.data() + next.read, count, samples.data());
    const double clock = d_settings.receiving.master_clock_hz;
    about.error_code = next.error;
    about.has_time_spec = true;
    about.time_spec = uhd::time_spec_t::from_ticks(next.time.to_ticks(clock), clock) +
                      uhd::time_spec_t::from_ticks(static_cast<long long>(next.read),
                                                   d_settings.sample_rate);
    about.fragment_offset = next.read;
    next.read += count;
    d_unread -= count;
    about.more_fragments = next.read < next.samples.size();
    about.end_of_burst = next.is_last && !about.more_fragments;
    if (!about.more_fragments)
        d_packets.pop_front();
    return count;
}

} // namespace gr::ldpcl
