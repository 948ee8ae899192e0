// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/receiver_model.h"
#include "phy/channel_model.h"
#include <climits>

namespace gr::ldpcl {

receiver_model::receiver_model(const slot_layout& layout)
    : d_layout(layout), d_noise(layout.fft_size), d_tones(layout)
{
    std::vector<std::shared_ptr<const channel_basis>> bases(layout.pilot_sets.size());
    for (const sender who : all_senders) {
        const int pilot_set = layout.pilot_set_of(who);
        if (!bases[pilot_set])
            bases[pilot_set] =
                std::make_shared<channel_basis>(layout, layout.pilot_sets[pilot_set]);
        d_senders.emplace_back(
            layout,
            std::make_shared<channel_model>(
                layout, layout.pilot_sets[pilot_set], bases[pilot_set]));
    }
}

receiver_model::receiver_model(const receiver_model& original)
    : d_layout(original.d_layout),
      d_senders(original.d_senders),
      d_noise(original.d_noise),
      d_tones(original.d_tones)
{
    for (sender_model& one : d_senders)
        one.channel = std::make_shared<channel_model>(*one.channel);
    catch_up(original);
}

void receiver_model::catch_up(const receiver_model& original)
{
    if (std::exchange(d_changes, original.d_changes) == original.d_changes)
        return;
    const bool slow =
        std::exchange(d_slow_changes, original.d_slow_changes) != original.d_slow_changes;
    for (const sender who : all_senders) {
        sender_model& one = d_senders[who];
        const sender_model& other = original.of(who);
        one.channel->catch_up(*other.channel);
        one.distortion = other.distortion;
        one.levels = other.levels;
        one.history = other.history;
        one.last_noise = other.last_noise;
        one.relief = other.relief;
        one.own_relief = other.own_relief;
        one.epoch = other.epoch;
        if (slow)
            one.profile = other.profile;
    }
    if (slow)
        d_noise = original.d_noise;
    d_tones.catch_up(original.d_tones, slow);
    d_interference = original.d_interference;
    d_last_spread = original.d_last_spread;
    d_gain_steps = original.d_gain_steps;
    d_noise_resets = original.d_noise_resets;
}

// No sender changes its own level and the noise alike.
bool receiver_model::gain_has_stepped(const slot_measurements& measured) const
{
    constexpr double least = 4; // a smaller step is followed like any other change
    return std::any_of(all_senders.begin(), all_senders.end(), [&](sender who) {
        const sender_measurements& now = measured.senders[who];
        if (!now.heard || now.noise > now.power) // a jammed sender's power is a guess
            return false;
        const double signal = of(who).history.step_to(now.power).value_or(1),
                     noise = now.noise / *levels(who).noise;
        return std::min(signal, noise) > least || std::max(signal, noise) < 1 / least;
    });
}

void receiver_model::learn_levels(sender who, const slot_measurements& slot)
{
    sender_model& one = d_senders[who];
    const sender_measurements& measured = slot.senders[who];
    // Times the usual noise: the paths of such a slot would outweigh the true ones.
    constexpr double wild = 10;
    // Of the usual noise: a fall is believed at once, and one disturbed slot hardly
    // counts.
    constexpr double fallen = 0.25, most = 3;
    running_mean& usual = one.levels.noise;
    const float noise = one.last_noise = measured.noise;
    if (measured.relief)
        one.relief[slot.relay_has_words ? 1 : 0].add(*measured.relief);
    if (measured.own_relief)
        one.own_relief.add(*measured.own_relief);
    if (slot.is_studied && measured.epoch == one.epoch &&
        (noise < measured.power || usual.count() == 0 || noise < wild * *usual))
        one.profile.add(measured.response);
    one.levels.power.add(measured.power);
    if (noise < fallen * *usual)
        usual.clear();
    usual.add(usual.count() == 0 ? noise : std::min<double>(noise, most * *usual));
    one.levels.sinr_db.add(measured.sinr_db);
}

void receiver_model::learn_noise(slot_measurements& measured)
{
    const int first = d_layout.first_column();
    for (int column = first; column < first + d_layout.band(); column++)
        if (const float count = measured.column_elements[column] + 1e-30f;
            column != d_layout.fft_size / 2)
            d_noise.add(column, measured.column_noise[column] / count, count);
    d_noise.update();
    if (const auto column = d_tones.search(
            measured.timing, d_noise.weights(), measured.precisions, measured.residual))
        d_noise.forget(*column);
}

void receiver_model::learn(slot_measurements& measured)
{
    d_changes++;
    for (const sender who : all_senders)
        d_senders[who].distortion.learn(measured.senders[who].distortion);
    // Where the relay leads, the source's signal may be this radio's own echo.
    if (d_layout.leader() == from_source &&
        measured.senders[from_source].distortion.passes > 0)
        d_senders[from_relay].distortion.assume(
            of(from_source).distortion.sums().heard_image());
    if (!measured.leader)
        return;

    constexpr double disturbance = 2.5; // times the usual noise, at every sender
    const bool stepped = gain_has_stepped(measured);
    bool disturbed = true; // an echo that fails to come is no disturbance
    d_slow_changes += measured.is_studied || stepped ? 1 : 0;
    d_tones.learn(measured.tones);
    d_interference.add(measured.hit);
    for (const sender who : all_senders) {
        sender_model& one = d_senders[who];
        const sender_measurements& now = measured.senders[who];
        if (stepped)
            one.levels = {};
        if (now.heard) {
            if (one.history.step_to(now.power)) // its compression has changed too
                one.channel->unsettle();
            one.history.add(now.power, now.earlier_power);
            learn_levels(who, measured);
            disturbed &= now.noise > disturbance * *one.levels.noise;
        }
        if (stepped) { // perhaps within this slot, which then teaches nothing
            one.channel->forget_level();
            one.profile.forget();
        } else if (is_current(measured, who) && !measured.hit.any()) {
            one.channel->learn(now.channel, d_noise.weights());
        }
    }
    if (stepped) {
        d_gain_steps++;
        d_noise.forget();
    } else if (measured.is_studied && !disturbed &&
               measured.noise_epoch == noise_epoch()) {
        learn_noise(measured);
    }
    if (measured.off_time)
        forget_channel(*measured.off_time);
}

bool receiver_model::is_settled(sender who) const
{
    return of(who).channel->is_settled() && !d_tones.is_searching();
}

std::optional<int> receiver_model::delay_spread() const
{
    constexpr double least_share = 2e-3; // a weaker path leaves every preset enough
    constexpr double noise_share = 0.15; // noise fakes paths of up to a third of that
    int first = INT_MAX, last = INT_MIN;
    for (const sender_model& one : d_senders) {
        const double share =
            std::max(least_share, noise_share * *one.levels.noise / *one.levels.power);
        if (const auto paths = one.profile.all_paths(static_cast<float>(share))) {
            first = std::min(first, paths->first);
            last = std::max(last, paths->last);
        }
    }
    return first <= last ? last - first : d_last_spread;
}

void receiver_model::forget_channel(sender who)
{
    d_senders[who].channel->forget();
    d_senders[who].profile.forget();
    d_senders[who].epoch++;
    d_changes++;
    d_slow_changes++;
}

void receiver_model::forget_channels()
{
    d_last_spread = delay_spread();
    for (const sender who : all_senders)
        forget_channel(who);
    d_noise.forget();
    d_noise_resets++;
}

} // namespace gr::ldpcl
