// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/burst_maker.h"

namespace gr::ldpcl {

burst_maker::burst_maker(const radio_plan& plan, sender who, int burst_slots)
    : d_who(who),
      d_signal(who == from_source ? plan.book : plan.split->resolution()),
      d_format(d_signal->n()),
      d_burst_slots(burst_slots),
      d_control(plan),
      d_spreader(d_signal->n(), who),
      d_word(d_signal->n()),
      d_grid(d_format.symbols),
      d_samples(d_format.length)
{
}

burst_parts burst_maker::close()
{
    if (std::exchange(d_held, 0) == 0)
        return {};
    return { { d_samples.data(), 1, std::nullopt, true } };
}

burst_parts
burst_maker::add(control what, const int32_t* points, slot_timing timing, bool last)
{
    d_start += d_format.length;
    burst_parts parts;
    if (std::abs(timing.start - static_cast<double>(d_start)) > 2)
        parts = close();
    if (d_held == 0) {
        d_start = std::llround(timing.start);
        parts.push_back({ slot(), static_cast<size_t>(d_format.body), d_start, false });
    } else {
        parts.push_back({ d_samples.data(), d_samples.size(), std::nullopt, false });
    }
    if (++d_held == d_burst_slots || last) {
        d_held = 0;
        parts.back().closes = true;
    }
    make_slot(what, points, timing);
    return parts;
}

void burst_maker::make_slot(control what, const int32_t* points, slot_timing timing)
{
    std::fill(d_grid.begin(), d_grid.end(), bins{});
    d_grid[training_symbol(d_who)] = training(d_who);
    d_control.write(what, d_grid[training_symbol(d_who) + 1]);
    if (points != nullptr) {
        d_signal->modulate(points, d_word.data(), 1);
        d_spreader.spread(d_word.data(), &d_grid[header_symbols]);
    }
    for (int s = 0; s < d_format.data_symbols; s++)
        for (int pilot = 0; pilot < pilot_count; pilot++)
            d_grid[header_symbols + s][pilot_bin(d_who, pilot)] =
                pilot_value(d_who, s, pilot);

    // The prefix lets a phase ramp stand for a delay of a fraction of a sample.
    const double lag = timing.start - static_cast<double>(d_start);
    for (int s = 0; s < d_format.symbols && (lag != 0 || timing.drift != 0); s++)
        shift(d_grid[s], 1, lag + timing.drift * s * symbol_length);
    d_ofdm.modulate(
        d_grid.data(), d_format.symbols, timing.carrier, d_samples.data() + guard);
}

} // namespace gr::ldpcl
