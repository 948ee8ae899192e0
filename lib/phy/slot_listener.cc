// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/slot_listener.h"

#include <climits>

namespace gr::ldpcl {

slot_listener::slot_listener(int waveform, int n, audience whom)
    : d_layout(waveform, n),
      d_finder(d_layout),
      d_cfo_search(d_layout),
      d_model(d_layout),
      d_receiver(d_model),
      d_audience(std::move(whom))
{
    // Each slot may add two: its own, and its echo's.
    d_queue.reserve(2 * learning_lag + 1);
    while (d_queue.size() < d_queue.capacity())
        d_queue.emplace_back(d_layout);
}

bool slot_listener::takes(const control& what) const
{
    return !d_audience.accepts || d_audience.accepts(what, d_layout.waveform);
}

// The search's carrier is rough at a low SNR, and control elements lie far from the
// training.
bool slot_listener::confirm(const sample_window& samples,
                            slot_timing& found,
                            int pilot_set)
{
    const double cfo = found.cfo;
    // Subcarriers: a sixth of a cycle at the furthest control element.
    constexpr double rough = 0.04;
    for (const double subcarriers : { 0.0, rough, -rough }) {
        found.cfo = cfo + subcarriers / d_layout.fft_size;
        d_receiver.load(samples.part(found.first_sample(), d_layout.tile_length()),
                        found,
                        samples.offset());
        if (const auto what = d_receiver.read_control(pilot_set))
            return !what->is_probe() && takes(*what);
    }
    return false;
}

bool slot_listener::attends(sender who) const
{
    const std::vector<int>& pilot_sets = d_audience.pilot_sets;
    return std::count(pilot_sets.begin(), pilot_sets.end(), d_layout.pilot_set_of(who)) >
           0;
}

span<const int> slot_listener::sought_pilot_sets() const
{
    return span(d_audience.pilot_sets)
        .first(std::min(d_audience.pilot_sets.size(), d_audience.sought));
}

std::optional<slot_timing> slot_listener::look(const sample_window& samples,
                                               int64_t from,
                                               int pilot_set,
                                               const slot_timing& expected,
                                               double within)
{
    auto found =
        d_finder.look(samples.part(from, d_finder.reach()), pilot_set, expected, within);
    if (found)
        found->start += static_cast<double>(from);
    return found && confirm(samples, *found, pilot_set) ? found : std::nullopt;
}

std::optional<slot_timing> slot_listener::look(const sample_window& samples,
                                               int64_t from,
                                               const slot_timing& expected)
{
    for (const int pilot_set : sought_pilot_sets())
        if (const auto found = look(samples, from, pilot_set, expected))
            return found;
    return std::nullopt;
}

std::optional<slot_timing> slot_listener::look_widely(const sample_window& samples,
                                                      int64_t from,
                                                      const slot_timing& expected)
{
    if (const auto found = look(samples, from, expected))
        return found;
    const double half_subcarrier = 0.5 / d_layout.fft_size;
    for (const int pilot_set : sought_pilot_sets())
        if (const auto guess = d_cfo_search.guess(
                samples.part(from, d_finder.reach()), d_finder.stride(), pilot_set))
            if (const auto found =
                    look(samples, from, pilot_set, *guess, half_subcarrier))
                return found;
    return std::nullopt;
}

std::optional<control> slot_listener::read_control(int pilot_set)
{
    constexpr int memory = 40; // slots
    std::optional<control> what = d_receiver.read_control(pilot_set);
    if (const auto& last = d_last[pilot_set]; !what && last) {
        const auto slots =
            std::llround((d_timing.start - last->second) / d_layout.length());
        control expected = last->first;
        expected.number += slots;
        if (slots > 0 && slots <= memory)
            what = d_receiver.read_control(expected);
    }
    return what;
}

void slot_listener::note_absences()
{
    for (const sender who : all_senders)
        if (d_present[who] < learning_lag)
            d_receiver.note_absence(who);
}

void slot_listener::read(const const_slot_record& record)
{
    d_timing = record.header().timing;
    while (learn_before(d_timing.start) != nullptr) {
    }
    d_leader.reset();
    bool moved = false;
    for (const std::optional<recorded_sender>& one : record.header().senders)
        if (one) {
            d_leader = d_leader.value_or(one->what.who);
            moved |= std::exchange(d_epochs[one->what.who], one->epoch) != one->epoch;
        }
    if (moved)
        d_model.forget_channels();
    d_receiver.load(record);
    note_absences();
}

bool slot_listener::read(const sample_window& samples, const slot_timing& timing)
{
    d_timing = timing;
    d_leader.reset();
    d_receiver.load(
        samples.part(timing.first_sample(), d_layout.body()), timing, samples.offset());
    note_absences();
    for (const int pilot_set : d_audience.pilot_sets) {
        const std::optional<control> what = read_control(pilot_set);
        if (!what || !takes(*what))
            continue;
        d_last[pilot_set] = { *what, timing.start };
        d_receiver.admit(*what);
        d_leader = d_leader.value_or(what->who);
    }
    if (d_leader)
        d_clipping.add(samples.part(timing.first_sample(), d_layout.body()),
                       samples.offset());
    return d_leader.has_value();
}

slot_measurements& slot_listener::enqueue()
{
    if (d_finished - d_learnt == d_queue.size())
        learn_before(HUGE_VAL);
    return d_queue[d_finished++ % d_queue.size()];
}

const slot_measurements& slot_listener::finish()
{
    slot_measurements& measured = enqueue();
    d_receiver.measure(measured);
    for (const sender who : all_senders)
        d_present[who] =
            measured.senders[who].heard ? std::min(d_present[who] + 1, learning_lag) : 0;

    return measured;
}

const slot_measurements* slot_listener::learn_before(double start)
{
    slot_measurements& oldest = d_queue[d_learnt % d_queue.size()];
    const double age = std::abs(start - oldest.timing.start) / d_layout.length();
    if (d_learnt == d_finished || age < learning_lag - 0.5)
        return nullptr;
    d_model.learn(oldest);
    d_learnt++;
    return &oldest;
}

// A search locks on to the strongest path, which need not be the first.
int slot_listener::centring_error(const slot_measurements& measured) const
{
    constexpr int safe = ofdm::backoff - 5; // a path's own ripple needs some room
    int first = INT_MAX, last = INT_MIN;
    for (const sender who : all_senders) {
        if (!measured.senders[who].heard)
            continue;
        if (const auto paths = d_model.of(who).profile.paths(delay_profile::faint)) {
            first = std::min(first, paths->first);
            last = std::max(last, paths->last);
        }
    }
    if (first >= -safe && last <= safe)
        return 0;
    const int error = std::max(first - first_path, (first + last) / 2);
    return std::abs(error) < 2 ? 0 : error;
}

} // namespace gr::ldpcl
