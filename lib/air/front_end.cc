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
      d_which(which),
      d_sample_rate(sample_rate),
      d_seed(seed),
      d_crystal(d_flaws, which, sample_rate, seed),
      d_noise{ seed, air_stream::radio + 2 * which + 1 },
      d_noise_deviation(amplitude_of(setting.noise_dbfs) / std::sqrt(2.0f)),
      d_settling(d_flaws.settling_us > 0
                     ? std::exp(-1e6 / (d_flaws.settling_us * sample_rate))
                     : 0),
      d_filter(d_flaws.tx_delay)
{
    const auto at = [&](double gain_db) {
        return rf_tuning{
            setting.carrier_hz, d_flaws.lo_offset_hz, gain_db, d_flaws.master_clock_hz
        };
    };
    tune(at(d_flaws.tx_gain_db), at(d_flaws.rx_gain_db));
}

void front_end::retune(chain& side,
                       const rf_tuning& wanted,
                       double usual_gain_db,
                       int half_bands) const
{
    if (wanted.master_clock_hz != side.set.master_clock_hz)
        side.droop = { static_cast<int>(
                           std::lround(wanted.master_clock_hz / d_sample_rate)),
                       half_bands };
    if (wanted.carrier_hz != side.set.carrier_hz)
        side.oscillator.reset();
    side.gain = amplitude_of(wanted.gain_db - usual_gain_db);
    side.offset = wanted.lo_offset_hz / d_sample_rate;
    side.set = wanted;
}

void front_end::tune(const rf_tuning& sending, const rf_tuning& receiving)
{
    retune(d_tx, sending, d_flaws.tx_gain_db, 2);
    retune(d_rx,
           receiving,
           d_flaws.rx_gain_db,
           d_flaws.device == scenario::usrp::x310 ? 3 : 2);
    const auto start = [&](chain& side, uint32_t stream) {
        if (!side.oscillator)
            side.oscillator.emplace(d_flaws,
                                    side.set.carrier_hz,
                                    d_sample_rate,
                                    noise_source{ d_seed, stream });
    };
    start(d_tx, air_stream::radio + 2 * d_which);
    if (d_flaws.separate_synthesisers || sending.carrier_hz != receiving.carrier_hz)
        start(d_rx, air_stream::receiving_synthesiser + d_which);
    else
        d_rx.oscillator.reset();
    draw_flaws();
}

void front_end::draw_flaws()
{
    random_bits random(d_seed, air_stream::tones, d_which);
    const auto q = std::polar(std::pow(10, d_flaws.iq_gain_db / 20),
                              d_flaws.iq_phase_deg * M_PI / 180);
    d_tx.image = d_rx.image = complex((1.0 - q) / (1.0 + q));
    const complex image = amplitude_of(d_flaws.tx_image_dbc) * draw_phasor(random);
    if (d_flaws.tx_image_dbc > scenario::none)
        d_tx.image = image;
    const auto add = [&](chain& side, double db, double frequency) {
        const complex amplitude = amplitude_of(db) * draw_phasor(random);
        if (db > scenario::none && is_in_band(frequency))
            side.tones.push_back({ amplitude, rotator(frequency) });
    };
    d_tx.tones.clear();
    d_rx.tones.clear();
    add(d_tx, d_flaws.leakage_dbfs, d_tx.offset);
    add(d_rx, d_flaws.dc_dbfs, d_rx.offset);
    for (const scenario::spur& spur : d_flaws.spurs)
        add(d_rx, spur.dbfs, spur.hz / d_sample_rate);
}

// A radio that the scenario gives the shared reference has it either way.
void front_end::use_reference(bool external, int64_t time)
{
    scenario::radio flaws = d_flaws;
    if (external && !std::exchange(flaws.shared_reference, true))
        flaws.ppm = flaws.max_ppm = 0;
    d_crystal.become({ flaws, d_which, d_sample_rate, d_seed }, time);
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
void front_end::add_image(int64_t first, span<complex> samples, const chain& side)
{
    if (side.image == complex() || !is_in_band(side.offset))
        return;
    d_scratch.resize(samples.size());
    conjugate(samples, d_scratch);
    rotator(2 * side.offset).apply(d_scratch, static_cast<double>(first), d_scratch);
    add_multiple(d_scratch, side.image, samples);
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
    d_tx.droop.apply(samples);
    convert(samples);
    add_image(first, samples, d_tx);
    for (const tone& leakage : d_tx.tones)
        leakage.wave.add(static_cast<double>(first), samples, leakage.amplitude);
    const float squash =
        d_flaws.saturation > 0 ? static_cast<float>(std::pow(d_flaws.saturation, -2)) : 0;
    const complex* const carrier =
        d_tx.oscillator.value().phasors(d_crystal, first, samples.size()).data();
    complex* const out = samples.data();
    mixer *= d_tx.gain;
    for (size_t i = 0; i < samples.size(); i++) { // Rapp's amplifier, at its softest
        const float power = out[i].real() * out[i].real() + out[i].imag() * out[i].imag();
        out[i] =
            times(times(out[i], mixer), carrier[i]) * (1 / std::sqrt(1 + squash * power));
    }
    settle(samples);
}

void front_end::receive(int64_t first, span<complex> samples, complex mixer)
{
    d_scratch.resize(samples.size());
    draw_noise(d_noise,
               first,
               d_noise_deviation,
               reinterpret_cast<float*>(d_scratch.data()),
               2 * samples.size());
    // The mixer comes before the filter.
    const complex* const carrier =
        (d_rx.oscillator ? d_rx : d_tx)
            .oscillator.value()
            .phasors(d_crystal, first - rx_delay(), samples.size())
            .data();
    complex* const out = samples.data();
    mixer *= d_rx.gain;
    for (size_t i = 0; i < samples.size(); i++)
        out[i] = times(times(out[i], std::conj(carrier[i])) + d_scratch[i], mixer);
    d_rx.droop.apply(samples);
    add_image(first, samples, d_rx);
    for (const tone& line : d_rx.tones)
        line.wave.add(static_cast<double>(first), samples, line.amplitude);
    convert(samples);
}

} // namespace gr::ldpcl
