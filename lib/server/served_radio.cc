// SPDX-License-Identifier: GPL-3.0-or-later
#include "server/served_radio.h"

namespace gr::ldpcl {
namespace {

complex from_cable(uint32_t item)
{
    return complex(static_cast<int16_t>(item >> 16), static_cast<int16_t>(item)) *
           (1 / wire::full_scale);
}

uint32_t to_cable(complex sample)
{
    const auto part = [](float value) -> uint32_t {
        const float level = std::min(std::max(value, -1.0f), 1.0f) * wire::full_scale;
        return static_cast<uint16_t>(
            static_cast<int32_t>(level + std::copysign(0.5f, level)));
    };
    return part(sample.real()) << 16 | part(sample.imag());
}

} // namespace

served_radio::served_radio(room& place,
                           scenario::node which,
                           const scenario::radio& flaws)
    : d_room(&place), d_which(which), d_flaws(flaws)
{
}

wire::tick served_radio::tick() const
{
    return { usrp().clock.time_of(now()),
             static_cast<double>(d_room->now()) / usrp().clock.rate,
             d_received - usrp().outgoing.held() };
}

void served_radio::enter(room& place)
{
    const radio_time time = tick().now;
    d_room = &place;
    usrp().clock.epoch = time;
    d_reports.clear();
    d_expected = 0;
    if (const auto wanted = std::exchange(d_settings, std::nullopt))
        apply(*wanted);
}

void served_radio::apply(const wire::settings& wanted)
{
    d_room->tune(d_which, wanted.sending, wanted.receiving);
    usrp().one_antenna = wanted.one_antenna;
    if (!d_settings || d_settings->external_reference != wanted.external_reference)
        usrp().analogue.use_reference(wanted.external_reference, d_room->now());
    d_settings = wanted;
}

double served_radio::place_of(radio_time time) const
{
    constexpr double farthest = 1e15; // samples: years, and still whole in a double
    const double place = time.since(usrp().clock.epoch) * usrp().clock.rate;
    return std::isnan(place) ? 0 : std::clamp(place, -farthest, farthest);
}

void served_radio::apply(const wire::stream& command)
{
    d_stream.reset();
    d_expected = command.timed ? std::llround(place_of(command.time)) : now();
    if (command.on)
        (d_expected < now() ? d_late_stream : d_stream) = command.number;
    usrp().incoming.start_at(d_expected);
    d_host_is_full = false;
}

int64_t served_radio::time_of(const wire::sent& packet) const
{
    const int64_t wait = packet.timed ? std::llround(place_of(packet.time)) - now() : 0;
    return d_room->now() + std::max<int64_t>(wait, 0);
}

void served_radio::note(wire::report::event what, int64_t due, bool timed)
{
    d_reports.emplace(
        due, wire::report{ what, timed, usrp().clock.time_of(std::max(due, now())) });
}

void served_radio::send(const wire::sent& packet, span<const uint32_t> samples)
{
    transmit_queue& queue = usrp().outgoing;
    queue.open(packet.timed ? std::optional(place_of(packet.time)) : std::nullopt);
    d_samples.resize(samples.size());
    std::transform(
        samples.data(), samples.data() + samples.size(), d_samples.data(), from_cable);
    d_received += samples.size();
    transmit_queue::outcome done;
    for (span<const complex> rest = d_samples; !rest.empty();
         rest = rest.subspan(done.taken)) {
        const int64_t due = queue.cursor();
        done = queue.write(rest, usrp().played());
        if (done.underflow)
            note(wire::report::underflow, due);
        if (done.time_error)
            note(wire::report::time_error, due);
        // RFNoC checks the packets' numbers as they come, and a B2xx as it plays them.
        if (done.seq_error && d_flaws.device == scenario::usrp::x310)
            note(wire::report::seq_error, now(), false);
        else if (done.seq_error)
            note(wire::report::seq_error_in_burst, due);
    }
    if (!packet.ends_burst)
        return;
    if (queue.is_playing())
        note(wire::report::burst_ack, queue.cursor());
    queue.close();
}

void served_radio::follow()
{
    if (usrp().outgoing.runs_dry(usrp().played()))
        note(wire::report::underflow, now());
    if (!d_stream)
        return;
    if (d_host_is_full)
        usrp().incoming.overflow(now());
    d_room->hear(d_which);
}

// The host's whole round trip is spent on the way there. Two ticks of it pass anyway: one
// until a packet is told of, and one while the host answers.
void served_radio::tell_samples(socket_link& host)
{
    receive_queue& queue = usrp().incoming;
    const sample_clock& clock = usrp().clock;
    const int64_t under_way = std::max<int64_t>(
        samples_in(d_flaws.latency_ms, clock.rate) - 2 * tick_samples(clock.rate), 0);
    d_samples.resize(d_flaws.packet_samples);
    while (d_stream && !queue.empty() &&
           queue.first() + d_flaws.packet_samples + under_way <= now()) {
        const auto [count, start, fraction] = queue.read(d_samples);
        d_items.resize(count);
        std::transform(
            d_samples.data(), d_samples.data() + count, d_items.data(), to_cable);
        host.put(wire::heard{ *d_stream,
                              clock.time_of(start).after(fraction / clock.rate),
                              start != d_expected },
                 span<const uint32_t>(d_items));
        d_expected = start + static_cast<int64_t>(count);
    }
}

void served_radio::tell(socket_link& host)
{
    tell_samples(host);
    if (const auto stream = std::exchange(d_late_stream, std::nullopt))
        host.put(wire::late{ *stream });
    for (; !d_reports.empty() && d_reports.begin()->first <= now();
         d_reports.erase(d_reports.begin()))
        host.put(d_reports.begin()->second);
    host.put(tick());
}

} // namespace gr::ldpcl
