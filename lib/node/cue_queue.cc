// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/cue_queue.h"

#include <algorithm>

namespace gr::ldpcl {
namespace {

constexpr std::chrono::milliseconds moment(20); // a flowgraph takes so long to stop

} // namespace

cue_queue::cue_queue(const radio_plan& plan)
    : d_delay(plan.delay), d_slot_blocks(plan.slot_blocks)
{
    restart();
}

void cue_queue::restart()
{
    const std::lock_guard lock(d_mutex);
    d_cues.clear();
    d_heard = d_offered = d_lag = 0;
    d_expected_lag = static_cast<int64_t>(d_delay) * d_slot_blocks;
    d_owed_since.reset();
}

void cue_queue::set_open(bool open)
{
    const std::lock_guard lock(d_mutex);
    d_open = open;
    d_changed.notify_all();
}

void cue_queue::set_taken(bool taken)
{
    const std::lock_guard lock(d_mutex);
    d_taken = taken;
    if (!taken)
        d_cues.clear();
    d_owed_since.reset();
}

void cue_queue::post(const relay_cue& cue)
{
    const std::lock_guard lock(d_mutex);
    d_heard = cue.heard * d_slot_blocks;
    if (d_taken)
        d_cues.push_back(cue);
    d_changed.notify_all();
}

size_t cue_queue::size() const
{
    const std::lock_guard lock(d_mutex);
    return d_cues.size();
}

//! How many places of the cue's slot are filled by blocks that run so far ahead.
int64_t cue_queue::filled(const relay_cue& cue, int64_t lag) const
{
    return std::clamp<int64_t>(
        d_heard + lag - cue.place * d_slot_blocks, 0, d_slot_blocks);
}

std::optional<cue_queue::turn> cue_queue::front(int64_t offered)
{
    const std::lock_guard lock(d_mutex);
    if (std::exchange(d_offered, offered) != offered)
        d_owed_since.reset();
    d_lag = std::max(d_lag, offered - d_heard);
    if (d_cues.empty())
        return std::nullopt;
    const relay_cue& cue = d_cues.front();
    turn next{ cue, d_cues.size() > d_delay, 0 };
    if (cue.where && cue.place >= 0)
        next.coming = cue.what.holds == content::end ? filled(cue, d_lag) : d_slot_blocks;
    return next;
}

void cue_queue::pop()
{
    const std::lock_guard lock(d_mutex);
    if (!d_cues.empty())
        d_cues.pop_front();
    if (d_cues.size() == d_delay / 2)
        d_changed.notify_all();
    d_owed_since.reset();
}

bool cue_queue::is_full()
{
    const std::lock_guard lock(d_mutex);
    return d_cues.size() >= d_delay && owes();
}

void cue_queue::await_room()
{
    std::unique_lock lock(d_mutex);
    d_changed.wait_for(lock, moment, [this] { return d_cues.size() <= d_delay / 2; });
}

void cue_queue::await_cue()
{
    std::unique_lock lock(d_mutex);
    d_changed.wait_for(lock, moment, [this] { return !d_cues.empty() || !d_open; });
}

bool cue_queue::is_finished() const
{
    const std::lock_guard lock(d_mutex);
    return d_cues.empty() && !d_open;
}

int64_t cue_queue::lag() const
{
    const std::lock_guard lock(d_mutex);
    return d_lag;
}

bool cue_queue::is_owed()
{
    const std::lock_guard lock(d_mutex);
    return owes();
}

// Nothing tells a block that is slow from one that waits for more input. So the plan's
// lag is expected until blocks have failed to come, and from then on what they did reach.
bool cue_queue::owes()
{
    constexpr std::chrono::seconds patience(3); // for a few slots through slow Python
    const auto is_due = [&](const relay_cue& cue) {
        return !cue.where || cue.place < 0 || cue.what.holds == content::end ||
               filled(cue, d_expected_lag) == d_slot_blocks || d_cues.size() > d_delay;
    };
    if (!d_taken || d_cues.empty() || !is_due(d_cues.front()))
        return false;
    const clock::time_point now = clock::now();
    d_owed_since = d_owed_since.value_or(now);
    if (now - *d_owed_since > patience)
        d_expected_lag = std::min(d_expected_lag, d_offered - d_heard);
    return true;
}

} // namespace gr::ldpcl
