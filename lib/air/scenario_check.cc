// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/scenario_check.h"

#include "air/front_end.h"
#include "air/path.h"
#include "base/require.h"

namespace gr::ldpcl {
namespace {

void check_level(const char* name, double db)
{
    require_within(name, db, scenario::none, 0.0);
}

void check_oscillators(const scenario::radio& radio, double carrier_hz)
{
    require_within("ppm", radio.ppm, -100.0, 100.0);
    require_within("max_ppm", radio.max_ppm, 0.0, 100.0);
    require_within("wander_ppb", radio.wander_ppb, 0.0, 1000.0);
    require_within("phase_noise_deg", radio.phase_noise_deg, 0.0, 30.0);
    require_positive("phase_noise_hz", radio.phase_noise_hz);
    require_within("phase_noise_at_hz", radio.phase_noise_at_hz, 0.0, 1e12);
    require_within("the phase noise at this carrier, in degrees,",
                   phase_noise_deg(radio, carrier_hz),
                   0.0,
                   30.0);
    require_within("lo_offset_hz", radio.lo_offset_hz, -1e9, 1e9);
}

void check_front_end(const scenario::radio& radio)
{
    require_within("iq_gain_db", radio.iq_gain_db, -6.0, 6.0);
    require_within("iq_phase_deg", radio.iq_phase_deg, -45.0, 45.0);
    require(radio.saturation == 0 || radio.saturation >= 0.01,
            "saturation must be 0 or at least 0.01, not {}",
            radio.saturation);
    require_within("bits", radio.bits, 0, 20);
    require_within("tx_delay", radio.tx_delay, 0, front_end::longest_delay);
    require_within("rx_delay", radio.rx_delay, 0, front_end::longest_delay);
    require_within("settling_us", radio.settling_us, 0.0, 1e5);
    require_within("tx_gain_db", radio.tx_gain_db, -100.0, 100.0);
    require_within("rx_gain_db", radio.rx_gain_db, -100.0, 100.0);
    check_level("tx_image_dbc", radio.tx_image_dbc);
    check_level("dc_dbfs", radio.dc_dbfs);
    check_level("leakage_dbfs", radio.leakage_dbfs);
    for (const scenario::spur& spur : radio.spurs) {
        require_within("a spur's hz", spur.hz, -1e9, 1e9);
        check_level("a spur's dbfs", spur.dbfs);
    }
}

void check_transport(const scenario::radio& radio)
{
    require_within("latency_ms", radio.latency_ms, 0.0, 1000.0);
    require_within("restart_ms", radio.restart_ms, 0.0, 1000.0);
    require_within("packet_samples", radio.packet_samples, 16, 1 << 14);
    if (radio.buffer_samples != 0) // it must hold several of the air's steps
        require_within("buffer_samples, unless 0,", radio.buffer_samples, 8192, 1 << 25);
}

void check_link(const scenario::link& link, double sample_rate)
{
    require_within("snr_db", link.snr_db, -100.0, 140.0);
    require_within<double>("a link's delay", link.delay, 0, path::longest);
    require_within<size_t>("the number of taps", link.taps_db.size(), 1, path::most_taps);
    for (const double db : link.taps_db)
        require_within("a tap's level", db, -100.0, 100.0);
    require(link.taps_ns.empty() || link.taps_ns.size() == link.taps_db.size(),
            "taps_ns has {} values, but taps_db has {}",
            link.taps_ns.size(),
            link.taps_db.size());
    for (const double ns : link.taps_ns)
        require_within(
            "taps_ns at this sample rate", ns, 0.0, path::widest * 1e9 / sample_rate);
    require_within("a link's moving share", link.moving, 0.0, 1.0);
    require_within(
        "doppler_hz at this sample rate", link.doppler_hz, 0.0, sample_rate / 500);
    double last = -1;
    for (const scenario::level& level : link.levels) {
        require_within("a level's db", level.db, -200.0, 100.0);
        require(require_within("a level's time", level.at, 0.0, 1e6) > last,
                "the times of a link's levels must rise, but {} follows {}",
                level.at,
                last);
        last = level.at;
    }
}

void check_neighbour(const scenario::neighbour& neighbour, double sample_rate)
{
    using signal = scenario::neighbour::signal;
    require_within("inr_db", neighbour.inr_db, -100.0, 140.0);
    require_within("every_ms", neighbour.every_ms, 1e-3, 1e6);
    require_within(
        "on_ms, which every_ms bounds,", neighbour.on_ms, 1e-3, neighbour.every_ms);
    require_within("sweep_ms", neighbour.sweep_ms, 1e-3, 1e3);
    require(neighbour.kind != signal::noise || neighbour.hz == 0,
            "a neighbour's noise fills the band, and so has no hz");
    // What left the band would fold back into it.
    constexpr double slots_share = 0.76;
    const double width = neighbour.kind == signal::chirp
                             ? require_within("bandwidth_hz at this sample rate",
                                              neighbour.bandwidth_hz,
                                              0.0,
                                              sample_rate)
                             : slots_share * sample_rate;
    require_within("a neighbour's hz at this sample rate",
                   neighbour.hz,
                   (width - sample_rate) / 2,
                   (sample_rate - width) / 2);
}

} // namespace

void check(const scenario& setting, double sample_rate)
{
    require_within("the sample rate", sample_rate, 1e3, 1e10);
    require_within("carrier_hz", setting.carrier_hz, 0.0, 1e12);
    require_within("noise_dbfs", setting.noise_dbfs, -140.0, 0.0);
    for (const scenario::radio& radio : setting.radios) {
        check_oscillators(radio, setting.carrier_hz);
        check_front_end(radio);
        check_transport(radio);
        const double ratio = radio.master_clock_hz / sample_rate;
        require(ratio >= 0 && ratio <= 1e6 &&
                    std::abs(ratio - std::round(ratio)) <= 1e-6 * ratio,
                "the sample rate, {}, must divide master_clock_hz, {}",
                sample_rate,
                radio.master_clock_hz);
    }
    for (const scenario::link& link : setting.links)
        check_link(link, sample_rate);
    for (const scenario::neighbour& neighbour : setting.neighbours)
        check_neighbour(neighbour, sample_rate);
    for (const scenario::fault& fault : setting.faults) {
        require_within("a fault's time", fault.at, 0.0, 1e6);
        require_within("a fault's ms", fault.ms, 1e-3, 1e5);
    }
}

} // namespace gr::ldpcl
