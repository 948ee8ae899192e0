// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/slot_listener.h"

#include <climits>

namespace gr::ldpcl {

slot_listener::slot_listener(int waveform, int n, audience whom, size_t lanes)
    : d_layout(waveform, n),
      d_finder(d_layout),
      d_cfo_search(d_layout),
      d_model(d_layout),
      d_audience(std::move(whom))
{
    while (d_lanes.size() < lanes)
        d_lanes.emplace_back(d_model, lanes > 1);
    d_lane = &d_lanes.front();
    // Each slot may add two: its own, and its echo's.
    d_queue.reserve(2 * learning_lag + 1);
    while (d_queue.size() < d_queue.capacity())
        d_queue.emplace_back(d_layout);
}

void slot_listener::take_free_lane()
{
    d_lane = &d_lanes[d_turns % d_lanes.size()];
    catch_up();
}

void slot_listener::catch_up()
{
    if (d_lane->d_copy)
        d_lane->d_copy->catch_up(d_model);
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
    take_free_lane();
    const double cfo = found.cfo;
    // Subcarriers: a sixth of a cycle at the furthest control element.
    constexpr double rough = 0.04;
    for (const double subcarriers : { 0.0, rough, -rough }) {
        found.cfo = cfo + subcarriers / d_layout.fft_size;
        slot().load(samples.part(found.first_sample(), d_layout.tile_length()),
                    found,
                    samples.offset());
        if (const auto what = slot().read_control(pilot_set))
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
    std::optional<control> what = slot().read_control(pilot_set);
    if (const auto& last = d_last[pilot_set]; !what && last) {
        const auto slots =
            std::llround((timing().start - last->second) / d_layout.length());
        control expected = last->first;
        expected.number += slots;
        if (slots > 0 && slots <= memory)
            what = slot().read_control(expected);
    }
    return what;
}

void slot_listener::note_absences()
{
    for (const sender who : all_senders)
        if (d_present[who] < learning_lag)
            slot().note_absence(who);
}

void slot_listener::read(const const_slot_record& record)
{
    while (learn_before(record.header().timing.start) != nullptr) {
    }
    std::optional<sender> first;
    bool moved = false;
    for (const std::optional<recorded_sender>& one : record.header().senders)
        if (one) {
            first = first.value_or(one->what.who);
            moved |= std::exchange(d_epochs[one->what.who], one->epoch) != one->epoch;
        }
    if (moved)
        d_model.forget_channels();
    take_free_lane();
    d_lane->d_timing = record.header().timing;
    d_lane->d_leader = first;
    slot().load(record);
    note_absences();
}

bool slot_listener::read(const sample_window& samples, const slot_timing& timing)
{
    take_free_lane();
    d_lane->d_timing = timing;
    std::optional<sender>& first = d_lane->d_leader;
    first.reset();
    slot().load(
        samples.part(timing.first_sample(), d_layout.body()), timing, samples.offset());
    note_absences();
    for (const int pilot_set : d_audience.pilot_sets) {
        const std::optional<control> what = read_control(pilot_set);
        if (!what || !takes(*what))
            continue;
        d_last[pilot_set] = { *what, timing.start };
        slot().admit(*what);
        first = first.value_or(what->who);
    }
    if (first)
        d_clipping.add(samples.part(timing.first_sample(), d_layout.body()),
                       samples.offset());
    return first.has_value();
}

slot_measurements& slot_listener::enqueue()
{
    if (d_finished - d_learnt == d_queue.size())
        learn_before(HUGE_VAL);
    return d_queue[d_finished++ % d_queue.size()];
}

heard_slot& slot_listener::hand_over()
{
    d_lane->d_measured = &enqueue();
    d_lane->d_clipping = d_clipping;
    catch_up(); // admitting an echo may have changed the model
    for (const sender who : all_senders)
        d_present[who] =
            slot().heard(who) != nullptr ? std::min(d_present[who] + 1, learning_lag) : 0;
    d_turns++;
    d_out++;
    return *d_lane;
}

const slot_measurements* slot_listener::learn_before(double start)
{
    if (d_learnt + d_out == d_finished)
        return nullptr;
    slot_measurements& oldest = d_queue[d_learnt % d_queue.size()];
    const double age = std::abs(start - oldest.timing.start) / d_layout.length();
    if (age < learning_lag - 0.5)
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
    // Of the strongest sender's power. The paths of an echo that fails to come lie under
    // it, and are only the others' errors.
    constexpr float audible = 1e-5f;
    float least = 0;
    for (const sender_measurements& one : measured.senders)
        least = std::max(least, one.heard ? audible * one.power : 0);
    for (const sender who : all_senders) {
        if (!measured.senders[who].heard || measured.senders[who].power < least)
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
