// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/slot_reader.h"

namespace gr::ldpcl {
namespace {

// Before a slot: an echo or an end may come that early.
constexpr int kept_samples = 1024;

constexpr int64_t prompt_slots =
    64; // a search looks at all of these before it slows down

} // namespace

slot_reader::slot_reader(int expected_waveform,
                         int n,
                         const audience& whom,
                         size_t lanes,
                         listening_schedule turns)
    : d_turns(std::move(turns)),
      d_samples(window_for(longest_slot(expected_waveform, n))),
      d_survey(slot_layout(expected_waveform, n)),
      d_misses(d_turns.patience)
{
    for (const int number : sought_waveforms(expected_waveform)) {
        waveform& one = d_waveforms.emplace_back(number, n, whom, lanes);
        if (number == expected_waveform)
            d_active = &one;
    }
}

void slot_reader::jump(int64_t index)
{
    d_samples.restart(index);
    for (waveform& one : d_waveforms)
        one.searched = index;
}

slot_timing slot_reader::timing_after(int slots) const
{
    slot_timing later = d_tracker.timing(slots);
    later.start += d_first_path;
    later.mirrored = false;
    return later;
}

void slot_reader::lock(waveform& one, const slot_timing& found)
{
    d_active = &one;
    d_misses = 0;
    d_was_read = false;
    d_number.reset();
    d_survey.forget();
    if (d_tracker.acquire(found, layout()))
        return;
    d_tracker.move(-slot_listener::first_path);
    model().forget_channels();
    d_delays = {};
    d_first_path = slot_listener::first_path;
}

slot_reader::outcome slot_reader::search(waveform& one)
{
    const synchroniser& finder = one.listener.finder();
    const int64_t from = std::max(one.searched, d_samples.first());
    if (from + static_cast<int64_t>(finder.reach()) > d_samples.end())
        return outcome::waiting;
    one.searched = from + static_cast<int64_t>(finder.stride());
    const std::optional<slot_timing> found =
        locked() ? one.listener.look(d_samples, from, timing())
                 : one.listener.look_widely(d_samples, from, timing());
    if (found)
        lock(one, *found);
    return found ? outcome::found : outcome::nothing;
}

// Searching costs more than reading. So in a long silence it looks at one slot's length
// in four. The gaps are random, or they would keep step with a sender that takes turns.
bool slot_reader::acquire()
{
    if (d_active->fruitless > prompt_slots * layout().length())
        d_survey.add(d_samples);
    while (true) {
        waveform& one = d_waveforms.back().searched < d_waveforms.front().searched
                            ? d_waveforms.back()
                            : d_waveforms.front();
        const int64_t length = one.listener.layout().length(), before = one.fruitless;
        d_samples.drop_before(one.searched - kept_samples);
        if (const outcome result = search(one); result != outcome::nothing)
            return result == outcome::found;
        one.fruitless += static_cast<int64_t>(one.listener.finder().stride());
        // Slots besides one, so that it looks at a quarter of the time.
        constexpr int longest_gap = 4;
        if (before > prompt_slots * length && one.fruitless / length > before / length)
            one.searched += length + d_gaps.below(longest_gap * length);
    }
}

slot_reader::outcome slot_reader::look_back(int64_t until)
{
    for (waveform& one : d_waveforms)
        one.searched = std::max(one.searched, until - look_back_reach());
    while (d_active->searched < until - ofdm::backoff)
        if (const outcome result = search(*d_active); result != outcome::nothing)
            return result;
    return outcome::nothing;
}

void slot_reader::advance(int64_t slots)
{
    d_tracker.advance(slots);
    if (d_number)
        *d_number += slots;
}

bool slot_reader::next()
{
    if (std::exchange(d_was_read, false))
        advance(1);
    while (locked() || acquire()) {
        if (const auto lost = d_samples.first() - d_tracker.timing().first_sample();
            lost > 0)
            advance(
                std::llround(std::ceil(static_cast<double>(lost) / d_tracker.period())));
        learn();
        const int64_t start = d_tracker.timing().first_sample();
        if (start < d_samples.first()) // by rounding, or a correction
            continue;
        d_samples.drop_before(start - look_back_reach() - kept_samples);
        const outcome result = d_misses > 0 ? look_back(start) : outcome::nothing;
        if (result == outcome::found)
            continue;
        if (result == outcome::waiting ||
            start + layout().body() + d_margin > d_samples.end())
            return false;
        d_samples.level(start, start + layout().body());
        read();
        return true;
    }
    return false;
}

void slot_reader::read()
{
    d_was_read = true;
    d_heard = false;
    for (waveform& one : d_waveforms)
        one.fruitless = 0;
    if (d_number && d_turns.listens && !d_turns.listens(*d_number))
        return;
    d_heard = listener().read(d_samples, d_tracker.timing());
    d_misses = d_heard ? 0 : d_misses + 1;
    if (d_heard) {
        d_slots++;
        d_number = listener().leader()->number;
    }
}

void slot_reader::learn()
{
    while (const slot_measurements* const measured =
               listener().learn_before(d_tracker.timing().start))
        if (const auto leader = measured->leader;
            leader && model().is_current(*measured, *leader)) {
            follow_timing(*measured, *leader);
            follow_cfo(*measured);
            follow_paths(*measured, *leader);
        }
}

void slot_reader::follow_timing(const slot_measurements& measured, sender leader)
{
    constexpr double memory = 16; // slots, of another's delay: it may lead later
    for (const sender who : all_senders) {
        if (!measured.senders[who].heard)
            continue;
        const double delay = measured.senders[who].delay,
                     error = delay - d_delays[who].value_or(delay);
        d_delays[who] = delay - error;
        if (who == leader)
            d_tracker.correct_timing(measured.timing.start + error);
        else
            *d_delays[who] += error / memory;
    }
}

void slot_reader::follow_cfo(const slot_measurements& measured)
{
    double strongest = 0, error = 0, weight = 0;
    for (const sender who : all_senders) {
        const sender_measurements& now = measured.senders[who];
        const sender_levels& usual = model().levels(who);
        if (!now.heard || !listener().attends(who) || *usual.power <= strongest)
            continue;
        strongest = *usual.power;
        error = now.cfo_error;
        // A fade or a disturbance spoils the measurement.
        weight = std::min(now.power / now.noise * *usual.noise / strongest, 1.0);
    }
    d_tracker.correct_cfo(measured.timing.cfo + error, weight);
}

void slot_reader::follow_paths(const slot_measurements& measured, sender leader)
{
    // Two thresholds, so that a path near either does not come and go.
    const auto strong = model().of(leader).profile.paths(delay_profile::strong),
               weak = model().of(leader).profile.paths(delay_profile::weak);
    if (strong && weak) {
        const double error =
            std::clamp<double>(d_first_path, weak->first, strong->first) - d_first_path;
        constexpr double harmless = 2.5; // samples, by which a path's peak wavers
        // In one step, which a guard absorbs.
        constexpr double most = slot_layout::guard / 2.0;
        if (std::abs(error) > harmless)
            d_first_path += std::clamp(error, -most, most);
    }
    const int error = listener().centring_error(measured);
    if (error == 0)
        return;
    d_tracker.move(error);
    d_first_path -= error;
    d_delays = {};
    model().forget_channels();
}

void describe_levels(const slot_listener& listener, sender end, radio_status& status)
{
    const slot_layout& layout = listener.layout();
    const double nominal = nominal_concentration / layout.concentration();
    const sender_levels &direct = listener.model().levels(end),
                        &relay = listener.model().levels(from_relay);
    status.waveform = layout.waveform;
    if (layout.is_lean())
        status.interference = listener.model().interference().share_of_time();
    const auto snr_db = [](const sender_levels& heard, double scale) {
        return ratio_db(*heard.power * scale, *heard.noise);
    };
    status.source_snr_db = snr_db(direct, nominal);
    status.source_snr_band_db = snr_db(direct, 1 / layout.concentration());
    if (listener.attends(from_relay)) {
        status.relay_snr_db = snr_db(relay, nominal);
        status.relay_snr_band_db = snr_db(relay, 1 / layout.concentration());
    }
    const double noise = *(status.source_snr_db ? direct : relay).noise;
    status.noise_dbfs = ratio_db(noise * layout.subcarrier_power * layout.fft_size, 1);
}

void slot_reader::describe(double sample_rate, radio_status& status) const
{
    status.locked = locked();
    status.slots = d_slots;
    if (d_slots == 0)
        return;
    describe_levels(listener(),
                    listener().attends(from_source) ? from_source : from_destination,
                    status);
    status.mirrored = d_tracker.timing().mirrored;
    status.carrier_offset_hz = d_tracker.timing().cfo * sample_rate;
    if (d_tracker.knows_drift()) // positive if the sender's clock is the faster
        status.clock_offset_ppm = -d_tracker.timing().drift * 1e6;
}

} // namespace gr::ldpcl
