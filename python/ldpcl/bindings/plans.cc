// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "scheme/power_estimator.h"

#include <gnuradio/ldpcl/two_way_plan.h>

namespace gr::ldpcl {
namespace {

decoding_order order_named(const std::string& word)
{
    return choose<decoding_order>("decoding",
                                  word,
                                  { { "forward", decoding_order::forward },
                                    { "backward", decoding_order::backward } });
}

//! With what both plans have.
template <typename Plan>
py::class_<Plan> plan_class(py::module_& module, const char* name, const char* about)
{
    return py::class_<Plan>(module, name, about)
        .def_readonly("split", &Plan::split)
        .def_property_readonly("h_sr", [](const Plan& self) { return self.gains.sr; })
        .def_property_readonly("h_rd", [](const Plan& self) { return self.gains.rd; })
        .def_property_readonly("h_sd", [](const Plan& self) { return self.gains.sd; })
        .def_readonly("delay", &Plan::delay)
        .def_readonly("bound_db", &Plan::bound_db)
        .def_readonly("relay_power", &Plan::relay_power)
        .def_readonly("at_relay", &Plan::at_relay)
        .def_readonly("warnings", &Plan::warnings);
}

void bind_one_way_bounds(py::module_& module)
{
    const auto bind = [&](const char* name, auto* bound, const char* about) {
        const one_way_gains paper;
        module.def(
            name,
            [bound](double rate,
                    double sr,
                    double rd,
                    double sd,
                    std::optional<double> echo_db) {
                return bound(rate, { sr, rd, sd, echo_db });
            },
            "rate"_a,
            "h_sr"_a = paper.sr,
            "h_rd"_a = paper.rd,
            "h_sd"_a = paper.sd,
            "echo_db"_a = py::none(),
            about);
    };
    bind("one_way_bound_db",
         &one_way_bound_db,
         "Least total power, in dB, at which decode-and-forward allows the rate, with "
         "independent signals from source and relay.");
    bind("coherent_bound_db",
         &coherent_bound_db,
         "Least total power, in dB, for decode-and-forward with coherent combining.");
    bind("compress_forward_bound_db",
         &compress_forward_bound_db,
         "Least total power, in dB, at which compress-and-forward allows the rate.");
    bind("cut_set_bound_db",
         &cut_set_bound_db,
         "Least total power, in dB, for any scheme. It leaves out the echo.");
}

void bind_one_way(py::module_& module)
{
    const one_way_gains paper;
    plan_class<one_way_plan>(
        module, "one_way_plan", "All that source, relay and destination agree on.")
        .def(py::init([](const codebook::sptr& book,
                         double gap_db,
                         double sr,
                         double rd,
                         double sd,
                         const std::optional<std::string>& split,
                         std::optional<double> relay_share,
                         int delay,
                         const std::string& order,
                         std::optional<int> chain,
                         const std::optional<std::string>& fading,
                         std::optional<double> echo_db,
                         const std::string& relay,
                         std::optional<int> modulus,
                         std::optional<double> step) {
                 const py::gil_scoped_release unlocked;
                 const auto role =
                     choose<relaying>("relay",
                                      relay,
                                      { { "decode", relaying::decode },
                                        { "compress", relaying::compress } });
                 return one_way_plan(book,
                                     gap_db,
                                     { sr, rd, sd, echo_db },
                                     { split.value_or(""),
                                       relay_share,
                                       delay,
                                       order_named(order),
                                       chain,
                                       fading.value_or(""),
                                       role,
                                       modulus,
                                       step });
             }),
             "book"_a,
             "gap_db"_a,
             "h_sr"_a = paper.sr,
             "h_rd"_a = paper.rd,
             "h_sd"_a = paper.sd,
             "split"_a = py::none(),
             "relay_share"_a = py::none(),
             "delay"_a = 1,
             "decoding"_a = "forward",
             "chain"_a = py::none(),
             "fading"_a = py::none(),
             "echo_db"_a = py::none(),
             "relay"_a = "decode",
             "modulus"_a = py::none(),
             "step"_a = py::none(),
             "Spends gap_db above the bound. Chooses the split and the relay's share "
             "unless given. Backward decoding works on chains of 64 blocks unless given. "
             "With relay='compress' it chooses a modulus and a step in place of the "
             "split.")
        .def("__str__", [](const one_way_plan& self) { return self.book->name(); })
        .def_property_readonly("relay",
                               [](const one_way_plan& self) {
                                   return self.compression ? "compress" : "decode";
                               })
        .def_readonly("compression", &one_way_plan::compression)
        .def_readonly("step", &one_way_plan::step)
        .def_readonly("book", &one_way_plan::book)
        .def_readonly("source_power", &one_way_plan::source_power)
        .def_property_readonly("decoding",
                               [](const one_way_plan& self) {
                                   return self.decoding == decoding_order::backward
                                              ? "backward"
                                              : "forward";
                               })
        .def_readonly("chain", &one_way_plan::chain)
        .def_readonly("fading", &one_way_plan::fading)
        .def_readonly("outage", &one_way_plan::outage)
        .def_property_readonly(
            "echo_db", [](const one_way_plan& self) { return self.gains.echo_db; })
        .def_readonly("rate", &one_way_plan::rate)
        .def_readonly("latency", &one_way_plan::latency)
        .def_readonly("resolution", &one_way_plan::resolution)
        .def_readonly("vestigial", &one_way_plan::vestigial);

    py::class_<power_estimator>(module, "_power_estimator")
        .def(py::init([](const codebook::sptr& book, const std::string& order) {
            return power_estimator(book, order_named(order));
        }))
        .def("at", [](const power_estimator& self, double sr, double rd, double sd) {
            const auto [decode, compress, direct] = self.at({ sr, rd, sd });
            return py::dict(
                "decode"_a = decode, "compress"_a = compress, "direct"_a = direct);
        });
}

void bind_two_way(py::module_& module)
{
    using maybe = std::optional<double>;
    const two_way_gains paper;
    module.def(
        "two_way_bound_db",
        [](double rate,
           double sr,
           double rd,
           double sd,
           maybe rate_2,
           maybe rs,
           maybe dr,
           maybe ds) {
            return two_way_bound_db(
                rate, rate_2.value_or(rate), { sr, rd, sd, rs, dr, ds });
        },
        "rate"_a,
        "h_sr"_a = paper.sr,
        "h_rd"_a = paper.rd,
        "h_sd"_a = paper.sd,
        "rate_2"_a = py::none(),
        "h_rs"_a = py::none(),
        "h_dr"_a = py::none(),
        "h_ds"_a = py::none(),
        "Least total power, in dB, at which the bound allows both terminals' rates.");

    plan_class<two_way_plan>(
        module, "two_way_plan", "All that two terminals and their relay agree on.")
        .def(py::init([](const codebook::sptr& book,
                         double gap_db,
                         double sr,
                         double rd,
                         double sd,
                         const std::optional<std::string>& split,
                         maybe relay_share,
                         int delay,
                         const codebook::sptr& book_2,
                         std::array<int, 2> weights,
                         maybe rs,
                         maybe dr,
                         maybe ds) {
                 return two_way_plan(
                     book,
                     gap_db,
                     { sr, rd, sd, rs, dr, ds },
                     { { split.value_or(""), relay_share, delay }, book_2, weights });
             }),
             "book"_a,
             "gap_db"_a,
             "h_sr"_a = paper.sr,
             "h_rd"_a = paper.rd,
             "h_sd"_a = paper.sd,
             "split"_a = py::none(),
             "relay_share"_a = py::none(),
             "delay"_a = 1,
             "book_2"_a = py::none(),
             "weights"_a = std::array{ 1, 1 },
             "h_rs"_a = py::none(),
             "h_dr"_a = py::none(),
             "h_ds"_a = py::none(),
             "In the gains, s is terminal 1 and d is terminal 2; links are the same both "
             "ways unless given.")
        .def("__str__",
             [](const two_way_plan& self) { return self.split->book()->name(); })
        .def_readonly("books", &two_way_plan::books)
        .def_readonly("weights", &two_way_plan::weights)

        .def_property_readonly("h_rs",
                               [](const two_way_plan& self) { return self.gains.rs; })
        .def_property_readonly("h_dr",
                               [](const two_way_plan& self) { return self.gains.dr; })
        .def_property_readonly("h_ds",
                               [](const two_way_plan& self) { return self.gains.ds; })

        .def_readonly("source_powers", &two_way_plan::source_powers)

        .def_readonly("resolutions", &two_way_plan::resolutions)
        .def_readonly("vestigials", &two_way_plan::vestigials);
}

} // namespace

void bind_plans(py::module_& module)
{
    module.def("link_bound_db",
               &link_bound_db,
               "rate"_a,
               "Shannon's least SNR for the rate, in dB.");
    module.def(
        "normal_approximation_db",
        &normal_approximation_db,
        "rate"_a,
        "n"_a,
        "block_error_rate"_a,
        "About the least SNR, in dB, at which any code of length n loses so few blocks "
        "on a real Gaussian channel.");
    py::class_<reception>(
        module, "reception", "What one decoder listens for: gain * signal + noise.")
        .def_readonly("signal", &reception::signal)
        .def_readonly("gain", &reception::gain)
        .def_readonly("noise_variance", &reception::noise_variance);
    bind_one_way_bounds(module);
    bind_one_way(module);
    bind_two_way(module);
}

} // namespace gr::ldpcl
