// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/receive_queue.h"

#include "air/draws.h"

namespace gr::ldpcl {

receive_queue::receive_queue(const scenario& setting,
                             scenario::node which,
                             double sample_rate,
                             uint64_t seed)
    : d_overflows(stalls(setting, which, scenario::mishap::overflow, sample_rate)),
      d_restart(samples_in(setting.radios[which].restart_ms, sample_rate)),
      d_leaves_grid(d_restart > 0 || setting.radios[which].device != scenario::usrp::any),
      d_capacity(setting.radios[which].buffer_samples > 0
                     ? setting.radios[which].buffer_samples
                     : 1 << 15),
      d_random(seed, air_stream::restart, which)
{
}

// A stream that is started anew begins on a tick of the master clock, not of its samples.
void receive_queue::restart_after(int64_t end)
{
    if (end + d_restart <= d_next)
        return;
    d_next = end + d_restart;
    if (d_leaves_grid)
        d_fraction = draw_share(d_random);
    if (d_mixes)
        d_mixer = draw_phasor(d_random);
}

void receive_queue::start_at(int64_t first)
{
    clear();
    d_next = first;
    d_fraction = 0;
    if (d_mixes)
        d_mixer = draw_phasor(d_random);
}

void receive_queue::clear()
{
    d_runs.clear();
    d_held = d_read = 0;
}

void receive_queue::skip_to(int64_t now)
{
    if (d_next < now) {
        clear();
        d_next = now;
    }
}

void receive_queue::overflow(int64_t end)
{
    clear();
    restart_after(end);
}

receive_queue::run* receive_queue::extend(int64_t end)
{
    for (; !d_overflows.empty() && d_origin + d_overflows.front().at <= d_next;
         d_overflows.pop_front())
        restart_after(d_origin + d_overflows.front().at + d_overflows.front().length);
    if (!d_overflows.empty())
        end = std::min(end, d_origin + d_overflows.front().at);
    if (d_next >= end)
        return nullptr;
    d_runs.push_back({ d_next, d_fraction, d_mixer, std::vector<complex>(end - d_next) });
    d_held += end - d_next;
    d_next = end;
    return &d_runs.back();
}

receive_queue::reading receive_queue::read(span<complex> out)
{
    if (empty())
        return {};
    reading got{ 0, first(), d_runs.front().fraction };
    while (!empty() && got.count < out.size() &&
           d_runs.front().start + d_read == got.start + got.count) {
        const std::vector<complex>& samples = d_runs.front().samples;
        const size_t count = std::min(samples.size() - d_read, out.size() - got.count);
        std::copy_n(&samples[d_read], count, &out[got.count]);
        got.count += count;
        d_read += count;
        if (d_read == samples.size()) {
            d_runs.pop_front();
            d_read = 0;
        }
    }
    d_held -= got.count;
    return got;
}

} // namespace gr::ldpcl
