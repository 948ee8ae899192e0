// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/air_impl.h"

#include "air/draws.h"
#include "air/scenario_check.h"
#include "base/require.h"

namespace gr::ldpcl {
namespace {

constexpr int64_t step = emulated_radio::step;
// With a paused end while others run, and with a host that is jammed.
constexpr std::chrono::seconds patience(1);

} // namespace

air::sptr air::make(const scenario& setting, double sample_rate, uint64_t seed)
{
    check(setting, sample_rate);
    return std::make_shared<air_impl>(setting, sample_rate, seed);
}

air_impl::station::station(emulated_radio& served,
                           const scenario::radio& flaws,
                           random_bits draws)
    : usrp(served),
      latency(samples_in(flaws.latency_ms, served.clock.rate)),
      buffer(flaws.buffer_samples),
      entropy(draws)
{
}

size_t air_impl::station::space() const
{
    if (buffer > 0)
        return buffer - usrp.outgoing.held();
    return usrp.outgoing.cursor() - usrp.played() > (reacts() ? 1 << 25 : 16 * step)
               ? 0
               : SIZE_MAX;
}

air_impl::air_impl(const scenario& setting, double sample_rate, uint64_t seed)
    : d_setting(setting), d_room(setting, sample_rate, seed)
{
    for (const node which : room::nodes)
        d_hosts.emplace_back(d_room[which],
                             setting.radios[which],
                             random_bits(seed, air_stream::host, which));
}

double air_impl::time_now(node radio) const
{
    const std::lock_guard lock(d_mutex);
    return d_room[radio].clock.time_of(d_room.sample_now(radio)).since({});
}

bool air_impl::wait_until(node radio, double seconds, double timeout)
{
    require_within("the time to wait for", seconds, 0.0, 1e12);
    const auto deadline =
        std::chrono::steady_clock::now() +
        std::chrono::duration<double>(require_within("timeout", timeout, 0.0, 1e6));
    while (time_now(radio) < seconds) {
        std::unique_lock lock(d_mutex);
        if (has_ended())
            break;
        if (std::chrono::steady_clock::now() > deadline)
            return false;
        move_or_wait(lock);
    }
    return true;
}

uint32_t air_impl::draw(node radio)
{
    const std::lock_guard lock(d_mutex);
    return static_cast<uint32_t>(d_hosts[radio].entropy());
}

uint64_t air_impl::attach(node radio, side end)
{
    const std::lock_guard lock(d_mutex);
    station& one = d_hosts.at(radio);
    require(!one.busy[end] && (!one.absent[end] || one.absent[end]->paused),
            "this radio of the air has its emulated {} already",
            end == sending ? "sink" : "source");
    if (end == sending)
        one.answers = radio == scenario::relay;
    // Only the ends that were there at the start are waited for.
    if (d_room.now() == 0)
        one.absent[end] = { std::chrono::steady_clock::time_point::max(), false };
    return ++one.attached[end];
}

void air_impl::detach(node radio, side end, uint64_t number)
{
    {
        const std::lock_guard lock(d_mutex);
        station& one = d_hosts[radio];
        if (number != one.attached[end])
            return;
        if (end == sending && one.buffer > 0)
            one.usrp.outgoing.clear(one.usrp.played());
    }
    finish(radio, end);
}

// All blocks of a flowgraph start before any works. So an end that is still absent by
// then has been taken out, or is in a flowgraph of its own, which gets a moment to start
// too.
void air_impl::resume(node radio, side end, std::function<bool()> busy, bool answers)
{
    const std::lock_guard lock(d_mutex);
    station& one = d_hosts[radio];
    one.busy[end] = std::move(busy);
    one.absent[end].reset();
    if (end == receiving)
        one.usrp.incoming.skip_to(d_room.sample_now(radio));
    else // the relay may answer through messages, which leave no trace in the streams
        one.answers = answers || radio == scenario::relay;
    for (station& other : d_hosts)
        for (std::optional<absence>& absent : other.absent)
            if (absent && absent->paused)
                absent->until = std::chrono::steady_clock::now() + patience;
}

void air_impl::pause(node radio, side end)
{
    const std::lock_guard lock(d_mutex);
    d_hosts[radio].busy[end] = nullptr;
    d_hosts[radio].absent[end] = { std::chrono::steady_clock::now() + patience, true };
}

void air_impl::finish(node radio, side end)
{
    const std::lock_guard lock(d_mutex);
    d_hosts[radio].busy[end] = nullptr;
    d_hosts[radio].absent[end].reset();
    d_changed.notify_all();
}

void air_impl::retag(node radio)
{
    const std::lock_guard lock(d_mutex);
    d_hosts[radio].expected.reset();
}

void air_impl::forget_the_absent()
{
    for (station& radio : d_hosts)
        for (std::optional<absence>& absent : radio.absent)
            if (absent && absent->until < std::chrono::steady_clock::now())
                absent.reset();
}

// A host that cannot write stops reading, and then both buffers are full. Only time can
// empty them, so the radio overflows, as a real one would.
void air_impl::watch_for_jam(station& radio)
{
    if (!radio.reacts() || radio.space() > 0 || !radio.usrp.incoming.is_full()) {
        radio.jammed_since.reset();
        return;
    }
    const auto now = std::chrono::steady_clock::now();
    radio.jammed_since = radio.jammed_since.value_or(now);
    if (now - *radio.jammed_since > patience) {
        radio.usrp.incoming.overflow(radio.usrp.played());
        radio.overflowing = true;
    }
}

bool air_impl::holds_back(const station& radio) const
{
    const auto& [sink, source] = radio.busy;
    if (radio.absent[sending] || radio.absent[receiving] ||
        (source && radio.usrp.incoming.is_full()))
        return true;
    if (!sink || radio.space() == 0)
        return false;
    if (!radio.reacts())
        return radio.usrp.outgoing.cursor() <
               radio.usrp.sample_at(d_room.now() + step) + emulated_radio::ahead;
    // In this order: the host writes its answer before it lets go of what it heard.
    return (source && (!radio.usrp.incoming.empty() || source())) || sink();
}

// The radios that send of their own accord decide. If there are none, the source does, or
// else all senders.
bool air_impl::has_ended() const
{
    const auto rank_of = [&](const station& radio) {
        return !radio.reacts() ? 0 : &radio == &d_hosts[scenario::source] ? 1 : 2;
    };
    for (const int rank : { 0, 1, 2 }) {
        bool any = false;
        for (const station& radio : d_hosts) {
            if (radio.attached[sending] == 0 || rank_of(radio) != rank)
                continue;
            const int64_t last = radio.usrp.outgoing.queued_until();
            if (radio.busy[sending] || radio.absent[sending] ||
                (last > 0 && radio.usrp.played() < last + emulated_radio::history))
                return false;
            any = true;
        }
        if (any)
            return true;
    }
    return false;
}

bool air_impl::advance()
{
    forget_the_absent();
    std::for_each(d_hosts.begin(), d_hosts.end(), watch_for_jam);
    if (has_ended() ||
        std::any_of(d_hosts.begin(), d_hosts.end(), [&](const station& radio) {
            return holds_back(radio);
        }))
        return false;
    std::array<bool, room::nodes.size()> blocked{};
    for (const node radio : room::nodes)
        blocked[radio] = d_hosts[radio].space() == 0;
    d_room.advance(step);
    for (const node radio : room::nodes) {
        station& one = d_hosts[radio];
        if (!blocked[radio])
            one.answered = one.usrp.played();
        if (!one.busy[receiving])
            continue;
        if (one.overflowing)
            one.usrp.incoming.overflow(d_room.sample_now(radio));
        d_room.hear(radio);
    }
    d_changed.notify_all();
    return true;
}

// Nobody is told when a host runs out of work, so one thread keeps looking. The others
// are woken when it has moved the air.
void air_impl::move_or_wait(std::unique_lock<std::mutex>& lock)
{
    if (advance())
        return;
    const bool looks = !std::exchange(d_watched, true);
    // Nothing signals what it looks at, but all else does.
    constexpr int poll_us = 100, rest_us = 3000;
    d_changed.wait_for(lock, std::chrono::microseconds(looks ? poll_us : rest_us));
    if (looks)
        d_watched = false;
}

air_impl::sending_result
air_impl::send(node radio, span<const complex> samples, const burst_marks& marks)
{
    std::unique_lock lock(d_mutex);
    station& one = d_hosts[radio];
    if (marks.time) {
        const double place =
            marks.time->since(one.usrp.clock.epoch) * one.usrp.clock.rate;
        one.usrp.outgoing.open(std::abs(place) < 1e15 ? place : 0);
    } else if (marks.opens) {
        one.usrp.outgoing.open(std::nullopt);
    }
    if (one.space() == 0) {
        if (has_ended()) // no room will come, and nobody would hear these answers
            return { { samples.size() }, {} };
        // Receivers keep trying to move the air on, while there are any.
        if (std::none_of(d_hosts.begin(), d_hosts.end(), [](const station& other) {
                return other.busy[receiving] != nullptr;
            }))
            move_or_wait(lock);
        else if (!advance())
            d_changed.wait_for(lock, std::chrono::milliseconds(10));
        return {};
    }
    // Samples that waited for room have spent their latency meanwhile.
    const auto outcome = one.usrp.outgoing.write(
        samples.first(std::min(samples.size(), one.space())),
        std::max(one.usrp.played(), one.reacts() ? one.answered + one.latency : 0));
    if (marks.closes && outcome.taken == samples.size())
        one.usrp.outgoing.close();
    return { outcome, one.usrp.clock.time_of(one.usrp.outgoing.cursor()) };
}

air_impl::reception_result air_impl::receive(node radio, span<complex> samples)
{
    std::unique_lock lock(d_mutex);
    station& one = d_hosts[radio];
    one.overflowing = false;
    one.jammed_since.reset();
    if (one.usrp.incoming.empty()) {
        if (has_ended())
            return { 0, std::nullopt, true };
        move_or_wait(lock);
    }
    const auto [count, start, fraction] = one.usrp.incoming.read(samples);
    reception_result got{ count, std::nullopt, false };
    if (count == 0)
        return got;
    if (one.expected != start)
        got.time = one.usrp.clock.time_of(start).after(fraction / one.usrp.clock.rate);
    one.expected = start + static_cast<int64_t>(count);
    one.delivered += count;
    return got;
}

} // namespace gr::ldpcl
