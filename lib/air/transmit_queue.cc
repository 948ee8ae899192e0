// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/transmit_queue.h"

#include "air/draws.h"

namespace gr::ldpcl {
namespace {

//! Takes out the first of \p stalls if its time has come, and gives its length.
std::optional<int64_t> take_due(std::deque<stall>& stalls, int64_t now)
{
    if (stalls.empty() || now < stalls.front().at)
        return std::nullopt;
    const int64_t length = stalls.front().length;
    stalls.pop_front();
    return length;
}

} // namespace

transmit_queue::transmit_queue(const scenario& setting,
                               scenario::node which,
                               double sample_rate,
                               uint64_t seed)
    : d_device(setting.radios[which].device),
      d_packet_size(setting.radios[which].packet_samples),
      d_underruns(stalls(setting, which, scenario::mishap::underrun, sample_rate)),
      d_delays(stalls(setting, which, scenario::mishap::late, sample_rate)),
      d_losses(stalls(setting, which, scenario::mishap::lost, sample_rate)),
      d_random(seed, air_stream::mixer, which)
{
}

void transmit_queue::move_to(double place)
{
    d_cursor = std::llround(place);
    const double rest = place - std::round(place);
    d_fraction =
        std::abs(rest) > 1e-4 ? rest : 0; // less is the rounding of a time in seconds
}

void transmit_queue::open(std::optional<double> start)
{
    if (std::exchange(d_open, true)) {
        if (start && !d_playing && times_each_packet()) {
            d_timed = true;
            d_written = 0;
            move_to(*start);
        }
        return;
    }
    d_timed = start.has_value();
    d_fraction = 0;
    if (start)
        move_to(*start);
    d_playing = d_late = d_lost = false;
    d_switches_on = true;
    d_written = 0;
    d_mixer = draw_phasor(d_random);
    if (const auto length = take_due(d_delays, d_cursor - d_origin))
        d_stalled_until = d_cursor + *length;
}

void transmit_queue::clear(int64_t now)
{
    d_runs.clear();
    d_held = 0;
    d_cursor = d_queued_until = std::min(d_queued_until, now);
    close();
}

// Every packet of a timed burst has its time, and is dropped if it misses it. In an
// untimed burst a late packet shifts all that follows.
transmit_queue::outcome transmit_queue::begin_packet(int64_t earliest)
{
    outcome done;
    if (const auto length =
            d_playing ? take_due(d_underruns, d_cursor - d_origin) : std::nullopt)
        d_stalled_until = d_cursor + *length;
    if (const auto length =
            d_timed ? take_due(d_delays, d_cursor - d_origin) : std::nullopt)
        d_stalled_until = std::max(d_stalled_until, d_cursor + *length);
    // A B2xx also drops the packet at which it sees the gap.
    if (const auto length = take_due(d_losses, d_cursor - d_origin))
        d_to_lose += *length + static_cast<int64_t>(
                                   d_device == scenario::usrp::b210 ? d_packet_size : 0);
    const bool was_lost = std::exchange(d_lost, d_to_lose > 0);
    if (d_lost) {
        d_to_lose = std::max<int64_t>(0, d_to_lose - static_cast<int64_t>(d_packet_size));
        done.seq_error = !was_lost; // the radio sees one gap in the packets' numbers
        return done;
    }
    earliest = std::max({ earliest, d_queued_until, d_stalled_until });
    const bool late = d_cursor < earliest;
    done.underflow = late && d_playing;
    done.time_error = d_late = late && d_timed;
    d_playing = !d_late;
    if (!d_timed)
        d_cursor = std::max(d_cursor, earliest);
    return done;
}

void transmit_queue::keep(span<const complex> samples)
{
    const bool resumes = !d_switches_on && d_cursor != d_queued_until;
    const bool switches_on = std::exchange(d_switches_on, false) || resumes;
    if (resumes && d_mixes && times_each_packet())
        d_mixer = draw_phasor(d_random);
    // Runs end where packets do, so that how the host cuts its stream changes no sample.
    if (switches_on || d_runs.empty() || d_written % d_packet_size == 0) {
        d_runs.push_back({ d_cursor, d_fraction, d_mixer, switches_on, {} });
        d_runs.back().samples.reserve(d_packet_size);
    }
    std::vector<complex>& kept = d_runs.back().samples;
    kept.insert(kept.end(), samples.data(), samples.data() + samples.size());
    for (complex& x : span(kept).last(samples.size()))
        if (!(x.real() * x.real() + x.imag() * x.imag() < 1e10f))
            x = 0;
    d_held += samples.size();
    d_queued_until = d_cursor + static_cast<int64_t>(samples.size());
}

transmit_queue::outcome transmit_queue::write(span<const complex> samples,
                                              int64_t earliest)
{
    open(std::nullopt);
    const size_t begun = d_written % d_packet_size;
    const bool starved = !d_late && !d_lost && d_cursor < earliest;
    outcome done = begun == 0 || starved ? begin_packet(earliest) : outcome{};
    done.taken = std::min(samples.size(), d_packet_size - begun);
    if (!d_late && !d_lost)
        keep(samples.first(done.taken));
    if (!d_lost || (d_timed && times_each_packet()))
        d_cursor += static_cast<int64_t>(done.taken);
    d_written += done.taken;
    return done;
}

bool transmit_queue::runs_dry(int64_t now)
{
    return d_open && cursor() < now && std::exchange(d_playing, false);
}

std::optional<transmit_queue::run> transmit_queue::play(int64_t end)
{
    if (d_runs.empty() || d_runs.front().start >= end)
        return std::nullopt;
    run next = std::move(d_runs.front());
    d_runs.pop_front();
    if (const int64_t due = end - next.start;
        due < static_cast<int64_t>(next.samples.size())) {
        d_runs.push_front({ end,
                            next.fraction,
                            next.mixer,
                            false,
                            { next.samples.begin() + due, next.samples.end() } });
        next.samples.resize(due);
    }
    d_held -= next.samples.size();
    return next;
}

} // namespace gr::ldpcl
