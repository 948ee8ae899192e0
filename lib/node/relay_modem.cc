// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/relay_modem.h"

#include "node/advice.h"

namespace gr::ldpcl {

// Its own words go on for D slots after it has lost the source, and would deafen a
// search.
relay_modem::relay_modem(const radio_plan& plan, int loop_delay)
    : relay_modem(
          plan, loop_delay, {}, 0, { nullptr, turn_taking{}.patience + plan.delay })
{
}

relay_modem::relay_modem(const radio_plan& plan,
                         int loop_delay,
                         const audience& whom,
                         int margin,
                         turn_taking turns)
    : relaying_modem(plan, loop_delay),
      d_reader(plan, whom, std::move(turns)),
      d_delay(plan.delay),
      d_margin(margin)
{
}

std::optional<burst_parts> relay_modem::answer_next()
{
    d_reader.set_margin(std::max(d_margin, d_forwarder.echoes().margin(d_reader)));
    if (!d_reader.next())
        return std::nullopt;
    if (!d_reader.locked())
        return d_forwarder.bursts().close();
    const auto [what, amplitude] = respond();
    return d_forwarder.send(
        what, d_reader.timing_after(d_delay), d_reader.listener(), amplitude);
}

std::optional<control> relay_modem::hear_source(bool with_words)
{
    d_forwarder.echoes().admit(d_reader.listener(), samples());
    std::optional<control> what;
    if (d_reader.heard()) {
        what = d_forwarder.decode(d_reader.listener(), d_reader.table(), with_words);
        d_ended = what->holds == content::end;
        d_reader.finish();
    }
    d_forwarder.echoes().study(d_reader.listener(), samples());
    return what;
}

relay_modem::answer relay_modem::respond()
{
    std::optional<control> what = hear_source(true);
    if (what)
        what->report = level_report(
            *d_reader.listener().slot().levels(from_source).sinr_db, blamed());
    return { what };
}

bool relay_modem::is_losing() const
{
    return d_forwarder.is_losing() && d_reader.table().codec(from_source);
}

impairment relay_modem::blamed() const
{
    const slot_listener& listener = d_reader.listener();
    return is_losing()
               ? relay_impairment(listener,
                                  d_reader.noise(),
                                  d_reader.table().codec(from_source)->whole.needed_db())
               : impairment::none;
}

void relay_modem::advise(double sample_rate, radio_status& status) const
{
    if (!is_losing())
        return;
    const slot_listener& listener = d_reader.listener();
    const split_codec& words = *d_reader.table().codec(from_source);
    advise_relay(*listener.slot().levels(from_source).sinr_db, words, status);
    advise_of(blamed(),
              listener,
              d_reader.noise(),
              words.whole.needed_db(),
              sample_rate,
              status);
}

radio_status relay_modem::status(double sample_rate) const
{
    radio_status all = relaying_modem::status(sample_rate);
    all.ended = d_ended;
    if (all.advice.empty())
        advise(sample_rate, all);
    return all;
}

} // namespace gr::ldpcl
