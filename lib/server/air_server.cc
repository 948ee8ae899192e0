// SPDX-License-Identifier: GPL-3.0-or-later
#include "server/air_server.h"

#include "air/scenario_check.h"
#include "base/require.h"
#include "server/served_radio.h"
#include "server/socket_path.h"

#include <dlfcn.h>
#include <poll.h>
#include <unistd.h>

#include <chrono>
#include <filesystem>
#include <list>

namespace gr::ldpcl {
namespace {

using steady = std::chrono::steady_clock;

constexpr double first_rate = 2e6;       // until a radio chooses
constexpr int64_t never = INT64_MAX / 4; // as a time, to which others may be added
// A process that holds the air for longer has been stopped.
constexpr std::chrono::seconds notable_wait(10);
// The clock makes up for so much lost time, or its sleeps would add up.
constexpr std::chrono::milliseconds most_catching_up(5);

steady::duration duration_of(double seconds)
{
    return std::chrono::duration_cast<steady::duration>(
        std::chrono::duration<double>(seconds));
}

//! A device says these for itself.
scenario without_tuning(scenario setting)
{
    for (scenario::radio& radio : setting.radios) {
        radio.master_clock_hz = 0;
        if (radio.device == scenario::usrp::any)
            radio.device = scenario::usrp::b210;
    }
    return setting;
}

class air_server_impl final : public air_server
{
public:
    air_server_impl(const scenario& setting, uint64_t seed, const std::string& socket)
        : d_given(setting),
          d_setting(without_tuning(setting)),
          d_seed(seed),
          d_socket(air_socket_path(socket))
    {
        begin_again(first_rate);
    }

    std::string socket() const override { return d_socket.path(); }

    std::vector<std::string> serve(double seconds) override
    {
        const auto end = steady::now() + duration_of(seconds);
        do {
            if (can_step() && steady::now() >= d_due)
                step();
            await_hosts(can_step() ? std::min(d_due, end) : end);
        } while (steady::now() < end);
        for (host& one : d_hosts)
            if (one.is_busy && steady::now() > d_due + notable_wait &&
                !std::exchange(one.is_named, true))
                d_news.push_back(fmt::format(
                    "the air stands still: it waits for {}, which does not answer",
                    name_of(one)));
        return std::exchange(d_news, {});
    }

private:
    struct host {
        explicit host(descriptor socket)
            : link(std::move(socket)), peer(peer_of(link.socket()))
        {
        }

        socket_link link;
        ucred peer;
        std::optional<served_radio> radio;
        bool is_busy = false, is_named = false, has_streamed = false, took_leave = false;
    };

    static std::string name_of(const host& one)
    {
        return fmt::format("the {} (process {})",
                           wire::radio_names[one.radio.value().which()],
                           one.peer.pid);
    }

    template <typename Test>
    const host* find_host(Test test) const
    {
        for (const host& one : d_hosts)
            if (one.radio && test(one))
                return &one;
        return nullptr;
    }
    bool has_radios() const
    {
        return find_host([](const host& /*one*/) { return true; }) != nullptr;
    }
    bool can_step() const
    {
        return has_radios() &&
               find_host([](const host& one) { return one.is_busy; }) == nullptr;
    }

    void begin_again(double rate)
    {
        check(d_setting, rate);
        auto fresh = std::make_unique<room>(d_setting, rate, d_seed);
        fresh->set_origin(never);
        for (host& one : d_hosts)
            if (one.radio)
                one.radio->enter(*fresh);
        d_room = std::move(fresh);
        d_rate = rate;
        d_has_origin = false;
    }

    // The hosts work on one step while the air makes the next.
    void step()
    {
        const int64_t samples = tick_samples(d_rate);
        d_due = std::max(d_due, steady::now() - most_catching_up) +
                duration_of(static_cast<double>(samples) / d_rate);
        for (host& one : d_hosts)
            if (one.radio) {
                one.radio->tell(one.link);
                one.link.flush();
                one.is_busy = true;
                one.is_named = false;
            }
        d_room->advance(samples);
        for (host& one : d_hosts)
            if (one.radio)
                one.radio->follow();
    }

    void await_hosts(steady::time_point until)
    {
        std::vector<pollfd> sockets{ { d_socket.get(), POLLIN, 0 } };
        for (const host& one : d_hosts)
            sockets.push_back(
                { one.link.socket(),
                  static_cast<short>(POLLIN | (one.link.has_output() ? POLLOUT : 0)),
                  0 });
        const auto wait =
            std::chrono::nanoseconds(std::max(until - steady::now(), steady::duration{}));
        const timespec timeout{ static_cast<time_t>(wait.count() / std::nano::den),
                                static_cast<long>(wait.count() % std::nano::den) };
        if (ppoll(sockets.data(), sockets.size(), &timeout, nullptr) <= 0)
            return;
        auto one = d_hosts.begin();
        for (size_t i = 1; i < sockets.size(); i++)
            if (const auto served = one++; sockets[i].revents != 0 && !attend(*served))
                dismiss(served);
        if (sockets[0].revents != 0)
            if (descriptor socket(accept4(
                    d_socket.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
                socket.get() >= 0)
                d_hosts.emplace_back(std::move(socket));
    }

    //! False once the host has gone, or talks nonsense.
    bool attend(host& one)
    {
        const bool is_there = one.link.fill();
        try {
            while (const auto message = one.link.next())
                obey(one, *message);
        } catch (const std::runtime_error& error) {
            d_news.push_back(fmt::format(
                "process {} is no virtual USRP: {}", one.peer.pid, error.what()));
            return false;
        }
        one.link.flush();
        return is_there;
    }

    void dismiss(std::list<host>::iterator one)
    {
        const bool had_radio = one->radio.has_value();
        if (one->radio) {
            d_news.push_back(
                name_of(*one) +
                (one->took_leave
                     ? " has left"
                     : " has ended without closing its radio, which is free again"));
            one->radio->switch_off();
        }
        d_hosts.erase(one);
        if (had_radio && !has_radios())
            begin_again(first_rate);
    }

    void obey(host& one, const wire_message& message)
    {
        if (message.id == wire::kind::hello && !one.radio)
            return answer(one, [&] { admit(one, message.body<wire::hello>()); });
        if (!one.radio)
            throw std::runtime_error("it did not ask for a radio");
        served_radio& radio = *one.radio;
        switch (message.id) {
        case wire::kind::settings:
            return answer(one, [&] {
                const auto wanted = message.body<wire::settings>();
                choose_rate(one, wanted.sample_rate);
                radio.apply(wanted);
                one.link.put(wire::answer{});
            });
        case wire::kind::stream:
            note_streaming(one);
            return radio.apply(message.body<wire::stream>());
        case wire::kind::sent:
            note_streaming(one);
            if (!std::exchange(d_has_origin, true))
                d_room->set_origin(radio.time_of(message.body<wire::sent>()));
            return radio.send(message.body<wire::sent>(),
                              message.rest<wire::sent, uint32_t>());
        case wire::kind::idle:
            one.is_busy = false;
            return radio.apply(message.body<wire::idle>());
        case wire::kind::goodbye:
            one.took_leave = true;
            return;
        default:
            throw std::runtime_error("a message is of no known kind");
        }
    }

    void note_streaming(host& one)
    {
        if (!std::exchange(one.has_streamed, true))
            d_news.push_back(fmt::format(
                "{} streams at {:.0f} samples a second", name_of(one), d_rate));
    }

    template <typename Request>
    static void answer(host& one, Request request)
    {
        try {
            request();
        } catch (const std::invalid_argument& refusal) {
            one.link.put(wire::answer{},
                         span<const char>(refusal.what(), std::strlen(refusal.what())));
        }
    }

    void admit(host& one, const wire::hello& wish)
    {
        require(
            wish.version == wire::version && wish.radio < room::nodes.size(),
            "the air's server and the UHD module are of different releases of gr-ldpcl");
        require(one.peer.uid == geteuid() || one.peer.uid == 0,
                "this air is another user's");
        const scenario::node which = room::nodes[wish.radio];
        if (const host* const owner = find_host(
                [&](const host& other) { return other.radio->which() == which; }))
            refuse("the virtual radio '{}' is in use by process {}",
                   wire::radio_names[which],
                   owner->peer.pid);
        const scenario::radio& flaws = d_setting.radios[which];
        const served_radio& radio = one.radio.emplace(*d_room, which, flaws);
        one.link.put(wire::welcome{ radio.tick(),
                                    flaws.device == scenario::usrp::x310,
                                    flaws.packet_samples,
                                    flaws.buffer_samples,
                                    d_given.radios[which].master_clock_hz });
        d_news.push_back(name_of(one) + " has joined");
    }

    void choose_rate(const host& one, double rate)
    {
        constexpr double rounding = 1e-9; // of a clock over its divisor
        if (rate == 0 || std::abs(rate / d_rate - 1) < rounding)
            return;
        if (const host* const other = find_host(
                [&](const host& any) { return &any != &one && any.radio->has_rate(); }))
            refuse("the air has one sample rate, and {} has chosen {:.0f}, not {:.0f}",
                   name_of(*other),
                   d_rate,
                   rate);
        begin_again(rate);
    }

    scenario d_given, d_setting;
    uint64_t d_seed;
    private_socket d_socket;
    std::unique_ptr<room> d_room;
    double d_rate = first_rate;
    bool d_has_origin = false; // the scenario's times count from the first sample sent
    std::list<host> d_hosts;
    steady::time_point d_due;
    std::vector<std::string> d_news;
};

} // namespace

std::unique_ptr<air_server>
air_server::make(const scenario& setting, uint64_t seed, const std::string& socket)
{
    return std::make_unique<air_server_impl>(setting, seed, socket);
}

std::string uhd_module_path()
{
    static const char anchor = 0;
    Dl_info library{};
    dladdr(&anchor, &library);
    return std::filesystem::path(library.dli_fname).parent_path() /
           "uhd/modules/libldpcl-usrp.so";
}

} // namespace gr::ldpcl
