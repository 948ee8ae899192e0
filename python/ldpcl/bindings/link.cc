// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "status.h"

#include <gnuradio/ldpcl/link_end.h>

namespace gr::ldpcl {
namespace {

py::dict to_dict(const link_status& s)
{
    py::dict all("seconds"_a = s.seconds, "up"_a = s.up, "complete"_a = s.complete);
    all["failure"] = s.failure;
    all["preset"] = s.preset;
    all["split"] = s.split;
    all["rate"] = s.rate;
    all["backoff_db"] = s.backoff_db;
    all["relay_backoff_db"] = s.relay_backoff_db;
    all["first_hop_db"] = s.first_hop_db;
    all["direct_db"] = s.direct_db;
    all["second_hop_db"] = s.second_hop_db;
    all["first_hop_band_db"] = s.first_hop_band_db;
    all["direct_band_db"] = s.direct_band_db;
    all["second_hop_band_db"] = s.second_hop_band_db;
    all["turns"] = s.turns;
    all["summing"] = s.summing;
    all["confirmed_bytes"] = s.confirmed_bytes;
    all["acknowledged_bytes"] = s.acknowledged_bytes;
    all["delivered_bytes"] = s.delivered_bytes;
    all["resent_blocks"] = s.resent_blocks;
    all["coset_repeats"] = s.coset_repeats;
    all["dropped_packets"] = s.dropped_packets;
    all["stale_packets"] = s.stale_packets;
    all["first_time"] = s.first_time;
    all["last_time"] = s.last_time;
    return all;
}

} // namespace

void bind_link(py::module_& module)
{
    using rate_pairs = std::vector<std::pair<codebook::sptr, double>>;
    py::class_<link_rates, link_rates::sptr>(
        module, "link_rates", "An adaptive link's own MCS table.")
        .def(py::init([](const rate_pairs& pairs) {
                 std::vector<link_rates::rate> rates;
                 for (const auto& [book, snr_db] : pairs)
                     rates.push_back({ book, snr_db });
                 return link_rates::make(rates);
             }),
             "rates"_a,
             "Takes pairs: a codebook, and the SNR in dB at which it loses 3% of its "
             "blocks.")
        .def_property_readonly("rates", [](const link_rates& self) {
            rate_pairs pairs;
            for (const link_rates::rate& one : self.rates())
                pairs.emplace_back(one.book, one.snr_db);
            return pairs;
        });

    py::class_<link_plan>(
        module, "link_plan", "All that an adaptive link's radios agree on.")
        .def(py::init([](double sample_rate,
                         std::optional<int> delay,
                         double timeout,
                         bool half_duplex,
                         const std::string& mode,
                         const link_rates::sptr& rates) {
                 return link_plan(sample_rate,
                                  delay,
                                  timeout,
                                  half_duplex,
                                  choose<link_mode>("mode",
                                                    mode,
                                                    { { "turns", link_mode::turns },
                                                      { "sum", link_mode::sum },
                                                      { "auto", link_mode::automatic } }),
                                  rates);
             }),
             "sample_rate"_a = 2e6,
             "delay"_a = py::none(),
             "timeout"_a = 10,
             "half_duplex"_a = false,
             "mode"_a = "turns",
             "rates"_a = py::none())
        .def("__str__", [](const link_plan&) { return "adaptive"; })
        .def_readonly("sample_rate", &link_plan::sample_rate)
        .def_readonly("delay", &link_plan::delay)
        .def_readonly("timeout", &link_plan::timeout)
        .def_readonly("half_duplex", &link_plan::half_duplex)
        .def_property_readonly(
            "mode",
            [](const link_plan& self) {
                return std::array{ "turns", "sum", "auto" }[static_cast<int>(self.mode)];
            })
        .def_readonly("rates", &link_plan::rates, "None for the rate-* presets.")
        .def_readonly("slot_length", &link_plan::slot_length, "Samples in a slot.");

    block_class<link_end>(
        module,
        "link_end",
        "Either end of an adaptive link, between a USRP source and sink.")
        .def(py::init([](const link_plan& plan,
                         const std::string& role,
                         bool packets,
                         bool both_ways,
                         int threads) {
                 return link_end::make(
                     plan,
                     choose<link_end::role>(
                         "role",
                         role,
                         { { "source", link_end::role::source },
                           { "destination", link_end::role::destination } }),
                     packets,
                     both_ways,
                     threads);
             }),
             "plan"_a,
             "role"_a,
             "packets"_a = false,
             "both_ways"_a = false,
             "threads"_a = 1)
        .def("set_one_antenna",
             &link_end::set_one_antenna,
             "one"_a = true,
             py::call_guard<py::gil_scoped_release>(),
             "Its radio receives on TX/RX, and so hears nothing during a burst.")
        .def("set_queue",
             &link_end::set_queue,
             "seconds"_a,
             py::call_guard<py::gil_scoped_release>(),
             "The air time that packets may take up while they wait; 0.12 unless set.")
        .def("end_time", &link_end::end_time, py::call_guard<py::gil_scoped_release>())
        .def("status",
             &status_of<link_end>,
             "A dict of what its radio has measured and counted.")
        .def(
            "link",
            [](const link_end& self) {
                return to_dict(unlocked([&] { return self.link(); }));
            },
            "A dict of its setting, the reported levels and its progress.")
        .def(
            "history",
            [](const link_end& self) {
                py::list all;
                for (const link_status& one : unlocked([&] { return self.history(); }))
                    all.append(to_dict(one));
                return all;
            },
            "link() as it was every 50 ms.");
}

} // namespace gr::ldpcl
