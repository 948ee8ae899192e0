// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/interferer.h"

#include "air/draws.h"
#include "base/rotator.h"
#include "base/vectors.h"
#include "phy/slot_writer.h"
#include "sim/channel.h"

#include <algorithm>

namespace gr::ldpcl {
namespace {

using neighbour_signal = scenario::neighbour::signal;

int64_t whole_samples(double ms, double sample_rate)
{
    return std::max<int64_t>(std::llround(ms * sample_rate / 1000), 1);
}

//! Their words are Gaussian, as shaped ones nearly are.
std::vector<complex> strangers_slots(noise_source words)
{
    constexpr int count = 13; // a prime, so that no receiver meets the same in each turn
    const slot_layout layout(2, 1000);
    slot_writer writer(layout);
    std::vector<float> word(layout.n);
    std::vector<complex> all(size_t{ count } * layout.length());
    for (int slot = 0; slot < count; slot++) {
        // No plan has a D of 0.
        writer.begin({ from_source,
                       content::word,
                       static_cast<uint8_t>((1 << layout.blocks) - 1),
                       static_cast<uint16_t>(slot) });
        for (int block = 0; block < layout.blocks; block++) {
            draw_noise(words, slot * layout.blocks + block, 1, word.data(), word.size());
            writer.put(block, word);
        }
        multiply(writer.samples({}),
                 1 / slot_layout::rms,
                 span(all).subspan(slot * layout.length()));
    }
    return all;
}

} // namespace

interferer::interferer(const scenario& setting,
                       size_t number,
                       double sample_rate,
                       uint64_t seed)
    : d_setting(setting.neighbours.at(number)),
      d_sample_rate(sample_rate),
      d_seed(seed),
      d_stream(air_stream::neighbour + 4 * number),
      d_amplitude(
          static_cast<float>(std::pow(10, (setting.noise_dbfs + d_setting.inr_db) / 20))),
      d_on(whole_samples(d_setting.on_ms, sample_rate)),
      d_every(whole_samples(d_setting.every_ms, sample_rate))
{
    random_bits random(seed, d_stream);
    d_start = std::llround(draw_share(random) * static_cast<double>(d_every));
    if (d_setting.kind == neighbour_signal::link)
        d_slots = strangers_slots({ seed, d_stream });
}

void interferer::add_to(scenario::node radio, int64_t first, span<complex> heard)
{
    if (std::count(d_setting.heard_by.begin(), d_setting.heard_by.end(), radio) == 0)
        return;
    // Its own times begin a period before the air's, and so are never negative.
    int64_t time = std::max<int64_t>(first + 2 * d_every - d_start, 0);
    while (!heard.empty()) {
        const int64_t phase = time % d_every;
        const bool sends = phase < d_on;
        const span<complex> part =
            heard.first(std::min<size_t>((sends ? d_on : d_every) - phase, heard.size()));
        if (sends && d_setting.kind == neighbour_signal::noise)
            add_noise(radio, time, part);
        else if (sends && d_setting.kind == neighbour_signal::chirp)
            add_chirp(time, part);
        else if (sends)
            add_slots(time, part);
        time += static_cast<int64_t>(part.size());
        heard = heard.subspan(part.size());
    }
}

void interferer::add_noise(scenario::node radio, int64_t first, span<complex> heard)
{
    d_scratch.resize(heard.size());
    draw_noise({ d_seed, d_stream + 1 + radio },
               first,
               M_SQRT1_2,
               reinterpret_cast<float*>(d_scratch.data()),
               2 * heard.size());
    add_multiple(d_scratch, d_amplitude, heard);
}

// Each sweep begins at a random frequency, which is its symbol, and wraps round.
void interferer::add_chirp(int64_t first, span<complex> heard) const
{
    const int64_t length = whole_samples(d_setting.sweep_ms, d_sample_rate);
    const double width = d_setting.bandwidth_hz / d_sample_rate,
                 middle = d_setting.hz / d_sample_rate,
                 size = static_cast<double>(length);
    const auto cycles_until = [&](double place) { // it is 0 at either end of a sweep
        return width * place * (place / size - 1) / 2;
    };
    for (size_t i = 0; i < heard.size(); i++) {
        const int64_t time = first + static_cast<int64_t>(i),
                      shift =
                          random_bits(d_seed, d_stream, 1 + time / length).below(length);
        heard[i] += d_amplitude *
                    phasor(middle * static_cast<double>(time) +
                           cycles_until(static_cast<double>((time + shift) % length)) -
                           cycles_until(static_cast<double>(shift)));
    }
}

void interferer::add_slots(int64_t first, span<complex> heard)
{
    d_scratch.resize(heard.size());
    for (size_t i = 0; i < heard.size(); i++)
        d_scratch[i] = d_slots[(first + i) % d_slots.size()];
    rotator(d_setting.hz / d_sample_rate)
        .apply(d_scratch, static_cast<double>(first), d_scratch);
    add_multiple(d_scratch, d_amplitude, heard);
}

} // namespace gr::ldpcl
