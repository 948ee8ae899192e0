// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/lateness_meter.h"

namespace gr::ldpcl {

void lateness_meter::note(double samples)
{
    constexpr int on_time = 5; // samples either way
    d_lateness = static_cast<int>(std::lround(samples));
    constexpr int repeats = 4; // of a report, as some may be lost
    d_reports_left = std::abs(d_lateness) > on_time ? repeats : 0;
}

void lateness_meter::search(slot_listener& listener,
                            const sample_window& samples,
                            double due)
{
    constexpr int early = 480; // samples: half of what one look covers
    const int64_t from = listener.timing().first_sample() - early;
    if (from < samples.first())
        return;
    if (const auto found = listener.look(
            samples, from, listener.layout().pilot_set_of(d_who), listener.timing()))
        note(found->start - due);
}

// Its first path would do best, but a profile takes several turns to form.
void lateness_meter::measure(slot_listener& listener, double due)
{
    const auto paths = listener.model().of(d_who).profile.paths(delay_profile::strong);
    note(listener.timing().start - due +
         (paths ? paths->first : mean_delay(listener.slot().channel(d_who))));
    if (d_reports_left > 0)
        listener.model().forget_channel(d_who);
}

std::optional<int> lateness_meter::report()
{
    if (d_reports_left == 0)
        return std::nullopt;
    d_reports_left--;
    return d_lateness;
}

} // namespace gr::ldpcl
