// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/link_budget.h"
#include "bindings.h"
#include "server/air_server.h"

#include <gnuradio/ldpcl/emulated_sink.h>
#include <gnuradio/ldpcl/emulated_source.h>
#include <gnuradio/ldpcl/radio_plan.h>

namespace gr::ldpcl {
namespace {

scenario::node node_named(const std::string& name)
{
    return choose<scenario::node>("the radio",
                                  name,
                                  { { "source", scenario::source },
                                    { "relay", scenario::relay },
                                    { "destination", scenario::destination } });
}

template <typename T>
void take(const py::dict& from, const char* key, T& value)
{
    if (from.contains(key))
        value = from[key].cast<T>();
}

std::vector<py::dict> list_at(const py::dict& from, const char* key)
{
    std::vector<py::dict> items;
    take(from, key, items);
    return items;
}

scenario::radio radio_of(const py::dict& given)
{
    scenario::radio radio;
    for (const auto& [key, value] : { std::pair{ "ppm", &radio.ppm },
                                      { "max_ppm", &radio.max_ppm },
                                      { "wander_ppb", &radio.wander_ppb },
                                      { "phase_noise_deg", &radio.phase_noise_deg },
                                      { "phase_noise_hz", &radio.phase_noise_hz },
                                      { "phase_noise_at_hz", &radio.phase_noise_at_hz },
                                      { "iq_gain_db", &radio.iq_gain_db },
                                      { "iq_phase_deg", &radio.iq_phase_deg },
                                      { "tx_image_dbc", &radio.tx_image_dbc },
                                      { "lo_offset_hz", &radio.lo_offset_hz },
                                      { "dc_dbfs", &radio.dc_dbfs },
                                      { "leakage_dbfs", &radio.leakage_dbfs },
                                      { "saturation", &radio.saturation },
                                      { "settling_us", &radio.settling_us },
                                      { "restart_ms", &radio.restart_ms },
                                      { "latency_ms", &radio.latency_ms },
                                      { "master_clock_hz", &radio.master_clock_hz },
                                      { "tx_gain_db", &radio.tx_gain_db },
                                      { "rx_gain_db", &radio.rx_gain_db } })
        take(given, key, *value);
    for (const auto& [key, value] : { std::pair{ "bits", &radio.bits },
                                      { "tx_delay", &radio.tx_delay },
                                      { "rx_delay", &radio.rx_delay },
                                      { "packet_samples", &radio.packet_samples },
                                      { "buffer_samples", &radio.buffer_samples } })
        take(given, key, *value);
    take(given, "shared_reference", radio.shared_reference);
    take(given, "separate_synthesisers", radio.separate_synthesisers);
    take(given, "one_antenna", radio.one_antenna);
    if (given.contains("device"))
        radio.device = choose<scenario::usrp>(
            "device",
            given["device"].cast<std::string>(),
            { { "b210", scenario::usrp::b210 }, { "x310", scenario::usrp::x310 } });
    for (const py::dict& spur : list_at(given, "spurs"))
        radio.spurs.push_back({ spur["hz"].cast<double>(), spur["dbfs"].cast<double>() });
    return radio;
}

scenario::link link_of(const std::string& name, const py::dict& given)
{
    scenario::link link;
    link.from = node_named(name.substr(0, name.find('-')));
    link.to = node_named(name.substr(name.find('-') + 1));
    take(given, "snr_db", link.snr_db);
    take(given, "delay", link.delay);
    take(given, "taps_db", link.taps_db);
    take(given, "taps_ns", link.taps_ns);
    take(given, "moving", link.moving);
    take(given, "doppler_hz", link.doppler_hz);
    for (const py::dict& level : list_at(given, "levels"))
        link.levels.push_back({ level["at"].cast<double>(), level["db"].cast<double>() });
    return link;
}

scenario::neighbour neighbour_of(const py::dict& given)
{
    using signal = scenario::neighbour::signal;
    scenario::neighbour neighbour;
    neighbour.kind = choose<signal>("kind",
                                    given["kind"].cast<std::string>(),
                                    { { "noise", signal::noise },
                                      { "chirp", signal::chirp },
                                      { "link", signal::link } });
    for (const auto& [key, value] : { std::pair{ "inr_db", &neighbour.inr_db },
                                      { "on_ms", &neighbour.on_ms },
                                      { "every_ms", &neighbour.every_ms },
                                      { "hz", &neighbour.hz },
                                      { "bandwidth_hz", &neighbour.bandwidth_hz },
                                      { "sweep_ms", &neighbour.sweep_ms } })
        take(given, key, *value);
    if (given.contains("heard_by")) {
        neighbour.heard_by.clear();
        for (const auto& name : given["heard_by"].cast<std::vector<std::string>>())
            neighbour.heard_by.push_back(node_named(name));
    }
    return neighbour;
}

//! From the dictionaries that the scenario reader has checked.
scenario scenario_of(const py::dict& all)
{
    using named = std::map<std::string, py::dict>;
    scenario setting;
    take(all, "carrier_hz", setting.carrier_hz);
    take(all, "noise_dbfs", setting.noise_dbfs);
    for (const auto& [name, given] : all["radios"].cast<named>())
        setting.radios[node_named(name)] = radio_of(given);
    for (const auto& [name, given] : all["links"].cast<named>())
        setting.links.push_back(link_of(name, given));
    for (const py::dict& given : list_at(all, "neighbours"))
        setting.neighbours.push_back(neighbour_of(given));
    using mishap = scenario::mishap;
    for (const py::dict& given : list_at(all, "faults"))
        setting.faults.push_back({ node_named(given["radio"].cast<std::string>()),
                                   choose<mishap>("kind",
                                                  given["kind"].cast<std::string>(),
                                                  { { "overflow", mishap::overflow },
                                                    { "underrun", mishap::underrun },
                                                    { "late", mishap::late },
                                                    { "lost", mishap::lost } }),
                                   given["at"].cast<double>(),
                                   given["ms"].cast<double>() });
    return setting;
}

template <typename Block>
void bind_end(py::module_& module, const char* name, const char* about)
{
    py::class_<Block, gr::sync_block, gr::block, gr::basic_block, std::shared_ptr<Block>>(
        module, name, about)
        .def(py::init([](const air::sptr& air, const std::string& radio) {
                 return Block::make(air, node_named(radio));
             }),
             "air"_a,
             "radio"_a);
}

} // namespace

void bind_air(py::module_& module)
{
    module.def("_air", [](const py::dict& setting, double sample_rate, uint64_t seed) {
        return air::make(scenario_of(setting), sample_rate, seed);
    });
    py::class_<air, air::sptr>(module, "_emulated_air")
        .def("__str__", [](const air& /*self*/) { return "emulated"; })
        .def(
            "time_now",
            [](const air& self, const std::string& radio) {
                return self.time_now(node_named(radio));
            },
            "radio"_a,
            "The time on a radio's clock, in seconds.")
        .def(
            "wait_until",
            [](air& self, const std::string& radio, double seconds, double timeout) {
                return self.wait_until(node_named(radio), seconds, timeout);
            },
            "radio"_a,
            "seconds"_a,
            "timeout"_a = 10,
            py::call_guard<py::gil_scoped_release>(),
            "Lets the air run until then, or until it ends. False after the timeout.");
    module.def(
        "_subcarrier_snrs",
        [](const air& medium,
           const radio_plan& plan,
           const std::string& from,
           const std::string& to) {
            return subcarrier_snrs(
                medium, node_named(from), node_named(to), plan.waveform, plan.book->n());
        });
    module.def("_has_one_antenna", [](const air& medium, const std::string& radio) {
        return has_one_antenna(medium, node_named(radio));
    });
    py::class_<air_server>(module, "_air_server")
        .def(
            py::init([](const py::dict& setting, uint64_t seed, const py::bytes& socket) {
                return air_server::make(scenario_of(setting), seed, socket);
            }))
        .def("socket", [](const air_server& self) { return py::bytes(self.socket()); })
        .def("serve", &air_server::serve, py::call_guard<py::gil_scoped_release>());
    module.def("_uhd_module_path", [] { return py::bytes(uhd_module_path()); });
    bind_end<emulated_sink>(module, "emulated_sink", "Stands where a USRP sink would.");
    bind_end<emulated_source>(
        module, "emulated_source", "Stands where a USRP source would.");
}

} // namespace gr::ldpcl
