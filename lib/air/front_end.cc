// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/front_end.h"

#include "air/draws.h"
#include "base/vectors.h"

namespace gr::ldpcl {
namespace {

float amplitude_of(double db) { return static_cast<float>(std::pow(10, db / 20)); }

//! The radio's filters take out whatever lies beyond the sampled band.
bool is_in_band(double frequency) { return std::abs(frequency) < 0.5; }

} // namespace

front_end::front_end(const scenario& setting,
                     scenario::node which,
                     double sample_rate,
                     uint64_t seed)
    : d_flaws(setting.radios[which]),
      d_crystal(d_flaws, which, sample_rate, seed),
      d_sending(d_flaws,
                setting.carrier_hz,
                sample_rate,
                { seed, air_stream::radio + 2 * which }),
      d_noise{ seed, air_stream::radio + 2 * which + 1 },
      d_noise_deviation(amplitude_of(setting.noise_dbfs) / std::sqrt(2.0f)),
      d_offset(d_flaws.lo_offset_hz / sample_rate),
      d_settling(d_flaws.settling_us > 0
                     ? std::exp(-1e6 / (d_flaws.settling_us * sample_rate))
                     : 0),
      d_filter(d_flaws.tx_delay)
{
    if (d_flaws.separate_synthesisers)
        d_receiving.emplace(
            d_flaws,
            setting.carrier_hz,
            sample_rate,
            noise_source{ seed, air_stream::receiving_synthesiser + which });
    random_bits random(seed, air_stream::tones, which);
    const auto q = std::polar(std::pow(10, d_flaws.iq_gain_db / 20),
                              d_flaws.iq_phase_deg * M_PI / 180);
    d_tx_image = d_rx_image = complex((1.0 - q) / (1.0 + q));
    const complex image = amplitude_of(d_flaws.tx_image_dbc) * draw_phasor(random);
    if (d_flaws.tx_image_dbc > scenario::none)
        d_tx_image = image;
    const auto add = [&](std::vector<tone>& tones, double db, double frequency) {
        const complex amplitude = amplitude_of(db) * draw_phasor(random);
        if (db > scenario::none && is_in_band(frequency))
            tones.push_back({ amplitude, rotator(frequency) });
    };
    add(d_tx_tones, d_flaws.leakage_dbfs, d_offset);
    add(d_rx_tones, d_flaws.dc_dbfs, d_offset);
    for (const scenario::spur& spur : d_flaws.spurs)
        add(d_rx_tones, spur.dbfs, spur.hz / sample_rate);
}

// Only samples push samples through, so a burst's tail stays until the next burst.
void front_end::delay(span<complex> samples)
{
    if (d_filter.empty())
        return;
    const auto count = static_cast<ptrdiff_t>(samples.size());
    d_filter.insert(d_filter.end(), samples.data(), samples.data() + count);
    std::copy_n(d_filter.data(), count, samples.data());
    d_filter.erase(d_filter.begin(), d_filter.begin() + count);
}

void front_end::convert(span<complex> samples) const
{
    if (d_flaws.bits == 0)
        return;
    constexpr float rounder = 0x1.8p23f; // a float this large has no fraction
    const auto steps = static_cast<float>(1 << (d_flaws.bits - 1)), step = 1 / steps;
    auto* const parts = reinterpret_cast<float*>(samples.data());
    for (size_t i = 0; i < 2 * samples.size(); i++) {
        const float level = std::min(std::max(parts[i] * steps, -steps), steps - 1);
        parts[i] = (level + rounder - rounder) * step;
    }
}

// The image is the signal mirrored about the LO.
void front_end::add_image(int64_t first, span<complex> samples, complex image)
{
    if (image == complex() || !is_in_band(d_offset))
        return;
    d_scratch.resize(samples.size());
    conjugate(samples, d_scratch);
    rotator(2 * d_offset).apply(d_scratch, static_cast<double>(first), d_scratch);
    add_multiple(d_scratch, image, samples);
}

void front_end::settle(span<complex> samples)
{
    for (size_t i = 0; i < samples.size() && d_unsettled > 1e-7; i++) {
        samples[i] *= static_cast<float>(1 - d_unsettled);
        d_unsettled *= d_settling;
    }
}

void front_end::transmit(int64_t first, span<complex> samples, complex mixer)
{
    delay(samples);
    convert(samples);
    add_image(first, samples, d_tx_image);
    for (const tone& leakage : d_tx_tones)
        leakage.wave.add(static_cast<double>(first), samples, leakage.amplitude);
    const float squash =
        d_flaws.saturation > 0 ? static_cast<float>(std::pow(d_flaws.saturation, -2)) : 0;
    const complex* const carrier =
        d_sending.phasors(d_crystal, first, samples.size()).data();
    complex* const out = samples.data();
    for (size_t i = 0; i < samples.size(); i++) { // Rapp's amplifier, at its softest
        const float power = out[i].real() * out[i].real() + out[i].imag() * out[i].imag();
        out[i] =
            times(times(out[i], mixer), carrier[i]) * (1 / std::sqrt(1 + squash * power));
    }
    settle(samples);
}

void front_end::receive(int64_t first, span<complex> samples)
{
    d_scratch.resize(samples.size());
    draw_noise(d_noise,
               first,
               d_noise_deviation,
               reinterpret_cast<float*>(d_scratch.data()),
               2 * samples.size());
    // The mixer comes before the filter.
    const complex* const carrier =
        (d_receiving ? *d_receiving : d_sending)
            .phasors(d_crystal, first - d_flaws.rx_delay, samples.size())
            .data();
    complex* const out = samples.data();
    for (size_t i = 0; i < samples.size(); i++)
        out[i] = times(out[i], std::conj(carrier[i])) + d_scratch[i];
    add_image(first, samples, d_rx_image);
    for (const tone& line : d_rx_tones)
        line.wave.add(static_cast<double>(first), samples, line.amplitude);
    convert(samples);
}

} // namespace gr::ldpcl
