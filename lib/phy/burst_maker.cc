// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/burst_maker.h"

#include "phy/slot_layout.h"

#include <algorithm>
#include <utility>

namespace gr::ldpcl {

namespace {

//! The longest silence inside a burst: a skipped slot and its guards, and a retiming.
int longest_silence(int slot_length) { return slot_length + 4 * slot_layout::guard; }

} // namespace

int burst_padding::lead(double sample_rate, int most)
{
    constexpr double settling_seconds = 200e-6; // of a USRP's amplifier and switch
    constexpr double least = 64;                // samples, to fill its interpolator
    return static_cast<int>(
        std::clamp<double>(settling_seconds * sample_rate, least, most));
}

burst_maker::burst_maker(double sample_rate, int slot_length)
    : d_usual_lead(burst_padding::lead(sample_rate, slot_length / 2)),
      d_lead(d_usual_lead),
      d_zeros(longest_silence(slot_length))
{
}

int burst_maker::most_samples(int slot_length)
{
    return longest_silence(slot_length) + slot_length + burst_padding::tail;
}

void burst_maker::keep_short(bool time_to_settle)
{
    // The switch turns before the samples have passed the interpolator, and an end sends
    // early by its paths' delay. The guard alone is too short for both.
    constexpr int unsent = slot_layout::cyclic_prefix / 2;
    d_lead = time_to_settle ? d_usual_lead : -unsent;
    d_tail = burst_padding::short_tail;
}

int64_t burst_maker::free_from() const
{
    return !d_open ? d_end + d_lead : d_end + (d_interrupted ? d_tail + d_lead : 0);
}

burst_part burst_maker::silence(int64_t count)
{
    d_end += count;
    return { span<const complex>(d_zeros).first(count) };
}

bool burst_maker::can_bridge(int64_t until) const
{
    return d_open && !d_interrupted &&
           until - d_end <= static_cast<int64_t>(d_zeros.size());
}

burst_parts burst_maker::close()
{
    if (!std::exchange(d_open, false))
        return {};
    return { { silence(d_tail).samples, std::nullopt, true } };
}

burst_parts burst_maker::skip(int64_t until)
{
    if (!can_bridge(until))
        return close();
    return until > d_end ? burst_parts{ silence(until - d_end) } : burst_parts{};
}

burst_parts burst_maker::add(span<const complex> slot, int64_t start)
{
    burst_parts parts;
    size_t unsent = 0;
    if (!can_bridge(start)) {
        parts = close();
        parts.push_back({ silence(std::max(d_lead, 0)).samples, start - d_lead });
        unsent = std::max(-d_lead, 0);
    } else if (start > d_end) {
        parts.push_back(silence(start - d_end));
    }
    parts.push_back({ slot.subspan(unsent) });
    d_open = true;
    d_interrupted = false;
    d_end = start + static_cast<int64_t>(slot.size());
    return parts;
}

} // namespace gr::ldpcl
