// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/self_interference_canceller.h"

#include <algorithm>

namespace gr::ldpcl {

namespace {

// Besides the D in flight: an echo is studied after its slot.
constexpr int spare_slots = 4;
constexpr int harmless_lag = 2; // samples, by which the search itself errs

} // namespace

self_interference_canceller::self_interference_canceller(int delay,
                                                         int loop_delay,
                                                         size_t elements)
    : d_loop_delay(loop_delay), d_store(delay + spare_slots), d_due(d_store.size() - 1)
{
    for (sent_slot& place : d_store)
        place.elements.resize(elements);
    d_samples.reserve(2 * elements); // which holds the cyclic prefixes too
}

grid& self_interference_canceller::keep(const control& what,
                                        int waveform,
                                        const slot_timing& timing,
                                        complex image)
{
    sent_slot& place = d_store[d_stored++ % d_store.size()];
    place.waveform = waveform;
    place.what = what;
    place.timing = timing;
    place.image = image;
    d_due.push_back(&place);
    return place.elements;
}

void self_interference_canceller::admit(const sent_slot& sent, slot_receiver& receiver)
{
    receiver.admit_self_interference(
        sent.what, sent.elements, sent.timing.cfo, sent.image);
}

// Waveform 1 leaves the relay a training symbol of its own. Otherwise a whole tile lifts
// the echo out of the source's signal.
void self_interference_canceller::find_loop(const sent_slot& sent,
                                            slot_listener& listener,
                                            const sample_window& heard)
{
    const slot_layout& layout = listener.layout();
    const bool alone =
        layout.pilot_sets[0].training_symbol != layout.pilot_sets[1].training_symbol;
    const int first = alone ? layout.pilot_sets[1].training_symbol : 0,
              symbols = alone ? 1 : layout.tile_symbols;
    if (d_finder.wants_look()) {
        d_samples.resize(symbols * layout.symbol_length());
        listener.slot().modem().modulate(
            span(sent.elements)
                .subspan(first * layout.fft_size, symbols * layout.fft_size),
            sent.timing,
            d_samples);
    }
    const auto lag = d_finder.look(d_samples,
                                   symbols * (layout.band() - 1),
                                   heard,
                                   sent.timing.first_sample() + d_loop_delay +
                                       first * layout.symbol_length());
    if (lag)
        d_loop_mirrors = d_finder.found_mirrored() != sent.timing.mirrored;
    if (lag && std::abs(*lag) > harmless_lag) {
        d_loop_delay += *lag;
        listener.model().forget_channel(sent.what.who);
    }
}

// Only while needed: an overflow within the margin costs the slot.
int self_interference_canceller::margin(const slot_reader& reader) const
{
    if (d_due.empty())
        return 0;
    const double length = reader.listener().layout().length(),
                 ahead =
                     d_due.front()->timing.start + d_loop_delay - reader.timing().start,
                 lateness = std::remainder(ahead, length);
    if (ahead > 1.5 * length) // no echo lies over the next slot
        return 0;
    return d_finder.wants_look() || std::abs(lateness) > ofdm::backoff
               ? loop_finder::longest + slot_layout::cyclic_prefix
               : 0;
}

void self_interference_canceller::admit(slot_listener& listener,
                                        const sample_window& heard)
{
    d_off_time = nullptr;
    const auto lateness = [&] {
        return d_due.front()->timing.start + d_loop_delay - listener.timing().start;
    };
    const double half = listener.layout().length() / 2.0;
    while (!d_due.empty() && lateness() < -half)
        d_due.pop_front();
    if (d_due.empty() || lateness() > half)
        return;
    const sent_slot& sent = *d_due.front();
    if (sent.waveform == listener.layout().waveform) {
        if (std::abs(lateness()) < slot_layout::cyclic_prefix)
            find_loop(sent, listener, heard);
        if (std::abs(lateness()) <= ofdm::tolerance)
            admit(sent, listener.slot());
        else if (d_finder.found() && std::abs(lateness()) <= loop_finder::longest)
            d_off_time = &sent;
    }
    d_due.pop_front();
}

void self_interference_canceller::admit(uint16_t number, slot_receiver& receiver)
{
    while (!d_due.empty() &&
           static_cast<int16_t>(d_due.front()->what.number - number) < 0)
        d_due.pop_front();
    if (!d_due.empty() && d_due.front()->what.number == number)
        admit(*d_due.front(), receiver);
}

void self_interference_canceller::verify(heard_slot& heard, sender self)
{
    // Of the echo's power: a wrong control field leaves half or more, and distortion 1%.
    constexpr double most_misfit = 0.1;
    constexpr double most_noise = 2; // times the usual, which hides a weak echo's misfit
    slot_receiver& receiver = heard.slot();
    const double usual = *heard.model().levels(heard.leader()->who).noise;
    const bool fits = receiver.heard(self) != nullptr &&
                      receiver.noise(self) < std::max(most_misfit * receiver.power(self),
                                                      most_noise * usual);
    if (!fits && receiver.amend_self_interference(self))
        receiver.settle();
}

void self_interference_canceller::study(slot_listener& listener,
                                        const sample_window& heard)
{
    if (d_off_time == nullptr)
        return;
    const sent_slot& sent = *std::exchange(d_off_time, nullptr);
    slot_timing timing = sent.timing;
    timing.start += d_loop_delay;
    timing.mirrored = listener.timing().mirrored;
    const int64_t first = timing.first_sample(), body = listener.layout().body();
    if (first < heard.first() || first + body > heard.end())
        return;
    // Waveform 1's probes are only pilots, the same each time. The source's would pass
    // for their image, unless a CFO averages them out.
    constexpr double least_cycles = 0.1; // in a slot: the image turns once in the probes
    if (sent.waveform == 1 &&
        std::abs(timing.cfo) * static_cast<double>(body) < least_cycles)
        return;
    slot_receiver& receiver = listener.slot();
    receiver.load(heard.part(first, body), timing, heard.offset());
    admit(sent, receiver);
    receiver.amend_self_interference(sent.what.who);
    receiver.refit();
    receiver.cancel(sent.what.who);
    listener.finish_distortion();
}

} // namespace gr::ldpcl
