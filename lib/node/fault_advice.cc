// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/fault_advice.h"

#include "mac/tdd_schedule.h"
#include "phy/cfo_search.h"
#include "phy/slot_tracker.h"

#include <fmt/format.h>

namespace gr::ldpcl {
namespace {

constexpr std::array causes{ "", "echo", "delay_spread", "distortion", "clipping" };

//! In samples: the cyclic prefix, less the room that a path's own ripple needs at either
//! end.
constexpr int longest_spread = slot_layout::cyclic_prefix - 6;

void give(const char* cause, std::string words, radio_status& status)
{
    status.cause = cause;
    status.advice = std::move(words);
    status.short_link.clear();
    status.short_db.reset();
}

// The error of clipping is as wide as the sampled band, so it can be held against the
// noise.
bool clipping_matters(const receiver_model& model, const clipping_meter& clipping)
{
    constexpr double share = 0.25; // of the noise, which is 1.2 dB
    const auto clipped = clipping.latest();
    const slot_layout& layout = model.layout();
    double noise = 0;
    for (const sender who : all_senders)
        noise = std::max(noise, *model.levels(who).noise);
    return clipped &&
           clipped->power > share * noise * layout.subcarrier_power * layout.fft_size;
}

impairment common_impairment(const receiver_model& model,
                             const clipping_meter& clipping,
                             const noise_causes& noise)
{
    if (clipping_matters(model, clipping))
        return impairment::clipping;
    const bool spread = noise.delay_spread() > longest_spread;
    return spread && noise.comes_with_signals().value_or(true) ? impairment::delay_spread
                                                               : impairment::none;
}

std::string clipping_advice(const clipping_meter::reading& clipped)
{
    return fmt::format(
        "the receiver clips {:.1f}% of its samples: lower its receive gain by "
        "{:.0f} dB",
        100 * clipped.share,
        std::ceil(clipped.excess_db) + 1);
}

std::string echo_advice(const noise_causes::contrast& echo, double needed_db)
{
    // The rest of the noise gets half of the room. A relay that fails sends few words,
    // and so hears less of its echo than it will.
    constexpr double margin_db = 7;
    return fmt::format(
        "the relay's own echo drowns the source: isolate its antennas by {:.0f} "
        "dB more, or make it send that much weaker",
        std::ceil(std::max(needed_db - echo.with_db, 0.0) + margin_db));
}

std::string spread_advice(int spread, double sample_rate)
{
    double rate = sample_rate / 2; // a radio that has one rate has half of it too
    while (spread * rate / sample_rate >
           ofdm::backoff) // which leaves room for a late relay
        rate /= 2;
    return fmt::format(
        "the delay spread is about {} samples, beyond the prefix of {}: give all "
        "nodes --rate {:g}",
        spread,
        slot_layout::cyclic_prefix,
        rate);
}

std::string distortion_advice(sender who)
{
    return fmt::format(
        "distortion of the {}'s signal, or interference, is the limit: make it send "
        "weaker if its amplifier compresses, or else use a slower --preset",
        who == from_relay ? "relay" : "source");
}

//! The relay, if it is heard as another radio and more strongly than the source.
sender strongest_at(const slot_listener& listener)
{
    const receiver_model& model = listener.model();
    return listener.attends(from_relay) &&
                   *model.levels(from_relay).power > *model.levels(from_source).power
               ? from_relay
               : from_source;
}

} // namespace

impairment relay_impairment(const receiver_model& model,
                            const clipping_meter& clipping,
                            const noise_causes& noise,
                            double needed_db)
{
    const impairment found = common_impairment(model, clipping, noise);
    const auto echo = noise.comes_with_relay();
    if (found != impairment::clipping && echo && echo->without_db > needed_db)
        return impairment::echo;
    if (found != impairment::none || echo)
        return found;
    return noise.comes_with_signals().value_or(false) ? impairment::distortion
                                                      : impairment::none;
}

impairment destination_impairment(const slot_listener& listener,
                                  const noise_causes& noise,
                                  std::array<bool, 2> raised)
{
    if (const impairment found =
            common_impairment(listener.model(), listener.clipping(), noise);
        found != impairment::none)
        return found;
    return raised[strongest_at(listener)] && noise.comes_with_signals().value_or(false)
               ? impairment::distortion
               : impairment::none;
}

void advise_of(impairment found,
               const slot_listener& listener,
               const noise_causes& noise,
               double needed_db,
               double sample_rate,
               radio_status& status)
{
    const char* const cause = causes[static_cast<size_t>(found)];
    const auto echo = noise.comes_with_relay();
    if (found == impairment::clipping)
        advise_of_clipping(listener, status);
    else if (found == impairment::echo && echo)
        give(cause, echo_advice(*echo, needed_db), status);
    else if (found == impairment::delay_spread)
        give(cause, spread_advice(noise.delay_spread(), sample_rate), status);
    else if (found == impairment::distortion)
        give(cause, distortion_advice(strongest_at(listener)), status);
}

void advise_of_relays(impairment reported, radio_status& status)
{
    constexpr std::array names{
        "", "its own echo", "delay spread", "distortion", "clipping"
    };
    if (const auto index = static_cast<size_t>(reported);
        index > 0 && index < names.size())
        give(causes[index],
             fmt::format("the relay loses blocks to {}: follow its advice", names[index]),
             status);
}

void advise_of_clipping(const slot_listener& listener, radio_status& status)
{
    if (const auto clipped = listener.clipping().latest();
        clipped && clipping_matters(listener.model(), listener.clipping()))
        give("clipping", clipping_advice(*clipped), status);
}

void advise_of_search(const signal_survey::finding& found,
                      double sample_rate,
                      radio_status& status)
{

    constexpr double rough = 0.8; // the survey may give a carrier so much too small
    if (std::abs(found.stretch - 1) > slot_tracker::most_drift)
        give("rate",
             fmt::format(
                 "the slots come at a sample rate of {:.4g}, not {:g}: give all nodes "
                 "the same --rate; of a recording, the true --capture-rate is {:.4g} "
                 "times the one used",
                 sample_rate / found.stretch,
                 sample_rate,
                 found.stretch),
             status);
    else if (std::abs(found.cfo) > rough * cfo_search::widest_offset)
        give("carrier",
             fmt::format(
                 "the sender's carrier is about {:+.0f} kHz from this node's: give all "
                 "nodes the same --freq, or add that to this one's",
                 found.cfo * sample_rate / 1e3),
             status);
}

void advise_of_pace(double sample_rate, radio_status& status)
{
    if (status.sustainable_rate)
        give("slow",
             fmt::format("this node cannot keep up with {:g} MS/s, but could with "
                         "{:.3g}: give it more "
                         "--threads, or all nodes a lower --rate",
                         sample_rate / 1e6,
                         *status.sustainable_rate / 1e6),
             status);
}

void advise_of_lateness(const sending_lead& lead, radio_status& status)
{
    // A stall makes some tens late, and a D that is short makes all late.
    constexpr uint64_t stall = 32, slots_each = 16;
    constexpr double usual_lead = 0.028; // seconds: the default D at the default rate
    if (status.late_packets < stall + status.slots / slots_each)
        return;
    int delay = 2 * lead.delay;
    while (delay > 0 && delay * lead.slot_seconds < usual_lead &&
           !(lead.adaptive && delay >= longest_link_delay))
        delay += lead.adaptive ? delay : lead.delay;
    const bool can_wait = delay > 0 && !(lead.adaptive && delay > longest_link_delay);
    give("late",
         can_wait
             ? fmt::format(
                   "packets reach the radio late, as D = {} slots is only {:.1f} ms: "
                   "give all nodes --delay {}, or a lower --rate",
                   lead.delay,
                   1e3 * lead.delay * lead.slot_seconds,
                   delay)
             : "packets reach the radio late, as the host does not keep up: give all "
               "nodes "
               "a lower --rate",
         status);
}

} // namespace gr::ldpcl
