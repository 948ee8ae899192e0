// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/path.h"

#include "air/draws.h"
#include "air/interpolator.h"
#include "base/rotator.h"
#include "phy/slot_layout.h"

namespace gr::ldpcl {

path::path(const scenario::link& link,
           double noise_dbfs,
           double sample_rate,
           uint64_t seed)
    : d_link(link), d_sample_rate(sample_rate)
{
    // Both directions make the same draws.
    const int pair = 3 * std::min(link.from, link.to) + std::max(link.from, link.to);
    random_bits phases(seed, air_stream::taps, pair),
        waves(seed, air_stream::fading, pair);
    double total = 0;
    for (const double db : link.taps_db)
        total += std::pow(10, db / 10);
    for (size_t i = 0; i < link.taps_db.size(); i++) {
        const double power =
            std::pow(10, (link.snr_db + noise_dbfs + link.taps_db[i]) / 10) / total /
            (nominal_concentration * slot_layout::rms * slot_layout::rms);
        const double delay = link.taps_ns.empty() ? static_cast<double>(i)
                                                  : link.taps_ns[i] * sample_rate / 1e9;
        d_taps.push_back({ delay,
                           static_cast<float>(std::sqrt(power * (1 - link.moving))) *
                               draw_phasor(phases),
                           static_cast<float>(std::sqrt(power * link.moving)) });
        d_spread = std::max(d_spread, static_cast<int>(std::ceil(delay)));
        if (link.moving > 0)
            d_fading.emplace_back(link.doppler_hz / sample_rate, waves);
    }
    // A gain that is held while it turns by this many radians errs by -54 dB.
    constexpr double held = 0.01;
    const double speed =
        2 * M_PI * link.doppler_hz / sample_rate * std::sqrt(link.moving);
    while (d_piece > 8 && speed * static_cast<double>(d_piece) > held)
        d_piece /= 2;
    d_filter.resize(d_spread + 2 * interpolator_reach + 1);
}

double path::power_gain(double frequency) const
{
    std::complex<double> still = 0;
    double moving = 0;
    for (const tap& one : d_taps) {
        still += std::complex<double>(one.still) *
                 std::polar(1.0, -2 * M_PI * frequency * one.delay);
        moving += one.moving * one.moving;
    }
    return std::norm(still) + moving;
}

float path::level_at(double time) const
{
    const std::vector<scenario::level>& levels = d_link.levels;
    if (levels.empty())
        return 1;
    const double now = std::clamp(
        (time - d_origin) / d_sample_rate, levels.front().at, levels.back().at);
    const auto next = std::partition_point(
        levels.begin(), levels.end(), [&](scenario::level one) { return one.at < now; });
    double db = next->db;
    if (next != levels.begin())
        db += (next[-1].db - db) * (next->at - now) / (next->at - next[-1].at);
    return static_cast<float>(std::pow(10, db / 20));
}

void path::design(double fraction, double time)
{
    std::fill(d_filter.begin(), d_filter.end(), 0);
    const float level = level_at(time);
    for (size_t i = 0; i < d_taps.size(); i++) {
        const tap& one = d_taps[i];
        const complex moving = d_fading.empty() ? 0 : one.moving * d_fading[i].at(time);
        add_tap(d_filter,
                (d_spread - one.delay) + fraction + (interpolator_reach - 1),
                level * (one.still + moving));
    }
}

void path::filter(const sample_window& sent,
                  const reference& sender,
                  const reference& receiver,
                  double place,
                  span<complex> heard)
{
    const auto size = static_cast<double>(heard.size());
    const double start = receiver.time_of(place), end = receiver.time_of(place + size);
    const double first = sender.place_at(start) - d_link.delay;
    const double slip = (sender.place_at(end) - d_link.delay - first) / size - 1;
    for (size_t at = 0; at < heard.size(); at += d_piece) {
        const size_t count = std::min(d_piece, heard.size() - at);
        const double middle =
            static_cast<double>(at) + static_cast<double>(count - 1) / 2;
        const double source = first + static_cast<double>(at) + slip * middle;
        const double whole = std::floor(source);
        design(source - whole, start + (end - start) * middle / size);
        const int64_t oldest =
            static_cast<int64_t>(whole) - d_spread - (interpolator_reach - 1);
        span<const complex> input(sent.at(oldest), count + d_filter.size() - 1);
        if (!d_band.empty()) {
            d_whole.assign(input.size(), 0);
            add_filtered(d_band,
                         { input.data() - (band_taps - 1), input.size() + band_taps - 1 },
                         d_whole);
            input = d_whole;
        }
        add_filtered(d_filter, input, heard.subspan(at, count));
    }
}

// The receiver's filters take out what would else fold over the edge of its band.
void path::detune(double offset)
{
    constexpr double negligible = 1e-9; // the rounding of two frequencies
    constexpr double unfolded = 0.05;   // only the filters' own skirts cross the edge
    d_offset = std::abs(offset) > negligible ? offset : 0;
    d_band.clear();
    if (std::abs(offset) < unfolded)
        return;
    const double width = std::max(1 - std::abs(offset) - 2 * unfolded, 0.0);
    for (int k = -band_taps / 2; k <= band_taps / 2; k++) {
        const double angle = 2 * M_PI * k / (band_taps + 1);
        const double blackman = 0.42 + 0.5 * std::cos(angle) + 0.08 * std::cos(2 * angle);
        const double sinc = k == 0 ? width : std::sin(M_PI * width * k) / (M_PI * k);
        d_band.push_back(static_cast<float>(blackman * sinc) * phasor(offset / 2 * k));
    }
}

void path::carry(const sample_window& sent,
                 const reference& sender,
                 const reference& receiver,
                 double place,
                 span<complex> heard)
{
    if (d_offset == 0)
        return filter(sent, sender, receiver, place, heard);
    if (std::abs(d_offset) >= 1)
        return;
    d_shifted.assign(heard.size(), 0);
    filter(sent, sender, receiver, place, d_shifted);
    rotator(d_offset).apply(d_shifted, place, d_shifted);
    std::transform(
        heard.begin(), heard.end(), d_shifted.begin(), heard.begin(), std::plus<>());
}

} // namespace gr::ldpcl
