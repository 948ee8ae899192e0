// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/leader_reader.h"

namespace gr::ldpcl {
namespace {

constexpr int earliest = -128; // one look goes from here

} // namespace

leader_reader::leader_reader(int waveform,
                             int n,
                             const audience& whom,
                             size_t lanes,
                             listening_schedule turns,
                             int lead)
    : d_listener(waveform, n, whom, lanes),
      d_turns(std::move(turns)),
      d_length(d_listener.layout().length()),
      d_origin(lead * d_length),
      d_slot(-lead - 1),
      d_samples(window_for(d_listener.layout().length())),
      d_searches(d_listener.layout().leader() == from_source),
      d_offset(d_searches ? 0 : -slot_listener::first_path),
      d_misses(d_turns.patience)
{
}

void leader_reader::jump(int64_t index)
{
    d_slot = std::max(d_slot, (index - d_origin) / d_length - 1);
    d_samples.restart(index);
}

slot_timing leader_reader::timing_after(int slots) const
{
    return { static_cast<double>(start_of(d_slot + slots)) };
}

slot_timing leader_reader::timing() const
{
    return { static_cast<double>(start_of(d_slot) + d_offset), 0, 0, d_mirrored };
}

bool leader_reader::read()
{
    const int64_t start = start_of(d_slot);
    if (start + earliest + slot_listener::first_path < d_samples.first())
        return false;
    d_samples.level(start + d_offset, start + d_offset + d_listener.layout().body());
    if (d_listener.read(d_samples, timing()))
        return true;
    if (!d_searches || d_turns.listens(d_slot + 1)) // the last slot of a turn will do
        return false;
    const auto found = d_listener.look_widely(d_samples, start + earliest, timing());
    if (!found)
        return false;
    d_offset =
        static_cast<int>(found->first_sample() - start) - slot_listener::first_path;
    d_mirrored = found->mirrored;
    d_listener.model().forget_channels();
    return d_listener.read(d_samples, timing());
}

bool leader_reader::next()
{
    const int64_t from = start_of(d_slot + 1) + earliest;
    constexpr int kept = 512; // samples: a relay looks that far for the early
    d_samples.drop_before(from - kept);
    // A search needs one tile, and the slot that it finds the rest.
    const slot_layout& layout = d_listener.layout();
    const int64_t reach = static_cast<int64_t>(d_listener.finder().reach()) +
                          layout.body() - layout.tile_length();
    if (from + reach > d_samples.end())
        return false;
    d_slot++;
    learn();
    const bool listens = d_slot >= 0 && d_turns.listens(d_slot);
    d_heard = listens && read();
    d_misses = d_heard ? 0 : std::min(d_misses + (listens ? 1 : 0), d_turns.patience);
    d_slots += d_heard ? 1 : 0;
    return true;
}

void leader_reader::learn()
{
    while (const slot_measurements* const measured =
               d_listener.learn_before(timing().start))
        if (const int error = d_listener.centring_error(*measured);
            d_searches && error != 0) {
            d_offset =
                std::clamp(d_offset + error,
                           earliest,
                           earliest + static_cast<int>(d_listener.finder().stride()));
            d_listener.model().forget_channels();
        }
}

void leader_reader::describe(double /*sample_rate*/, radio_status& status) const
{
    status.locked = d_misses < d_turns.patience;
    status.slots = d_slots;
    status.mirrored = d_mirrored;
    if (d_slots > 0)
        describe_levels(d_listener, d_searches ? from_destination : from_source, status);
}

} // namespace gr::ldpcl
