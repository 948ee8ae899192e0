// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/lateness_meter.h"

namespace gr::ldpcl {

namespace {

constexpr int head_start = 480; // samples, from which a search begins

} // namespace

int lateness_meter::margin(const slot_listener& listener)
{
    return static_cast<int>(listener.finder().reach()) - listener.layout().tile_length() -
           head_start + slot_layout::cyclic_prefix;
}

void lateness_meter::note(double samples)
{
    constexpr int on_time = 5; // samples either way
    d_lateness = static_cast<int>(std::lround(samples));
    constexpr int repeats = 4; // of a report, as some may be lost
    d_reports_left = std::abs(d_lateness) > on_time ? repeats : 0;
}

std::optional<double> lateness_meter::search(slot_listener& listener,
                                             const sample_window& samples,
                                             double due) const
{
    const slot_timing expected = listener.timing();
    const int64_t from = expected.first_sample() - head_start;
    if (from < samples.first())
        return std::nullopt;
    const auto found =
        listener.look(samples, from, listener.layout().pilot_set_of(d_who), expected);
    return found ? std::optional(found->start - due) : std::nullopt;
}

// Its first path would do best, but a profile takes several turns to form.
bool lateness_meter::measure(const heard_slot& heard, double due)
{
    const auto paths = heard.model().of(d_who).profile.paths(delay_profile::strong);
    note(heard.timing().start - due +
         (paths ? paths->first : mean_delay(heard.slot().channel(d_who))));
    return d_reports_left > 0;
}

std::optional<int> lateness_meter::report()
{
    if (d_reports_left == 0)
        return std::nullopt;
    d_reports_left--;
    return d_lateness;
}

} // namespace gr::ldpcl
