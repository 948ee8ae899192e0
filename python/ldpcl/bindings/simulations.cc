// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "block_rows.h"
#include "sim/error_counter.h"
#include "sim/harq_simulation.h"
#include "sim/interval.h"
#include "sim/simulation.h"

namespace gr::ldpcl {
namespace {

void bind_baselines(py::module_& module)
{
    py::class_<baseline_plan>(module, "_baseline_plan")
        .def(py::init<const codebook::sptr&, double, const std::string&>())
        .def(py::init(
            [](const std::string& kind, const one_way_plan& ours, double power_db) {
                return baseline_plan(
                    choose<baseline>("baseline",
                                     kind,
                                     { { "direct", baseline::direct },
                                       { "half_duplex", baseline::half_duplex },
                                       { "amplify_forward", baseline::amplify } }),
                    ours,
                    power_db);
            }))
        .def_readonly("book", &baseline_plan::book)
        .def_readonly("fading", &baseline_plan::fading)
        .def_readonly("duty", &baseline_plan::duty)
        .def_readonly("source_power", &baseline_plan::source_power)
        .def_readonly("relay_power", &baseline_plan::relay_power)
        .def_readonly("bound_db", &baseline_plan::bound_db)
        .def_readonly("outage", &baseline_plan::outage);
    py::class_<bicm_plan>(module, "_bicm_plan")
        .def(py::init<code::sptr, int, std::vector<int>, double, std::string>());
    module.def("_cut_set_outage",
               py::overload_cast<const one_way_plan&, double>(&cut_set_outage));
}

void bind_runs(py::module_& module)
{
    py::class_<error_counts>(module, "error_counts")
        .def_readonly("blocks", &error_counts::blocks)
        .def_readonly("block_errors", &error_counts::block_errors)
        .def_readonly("symbol_errors", &error_counts::symbol_errors)
        .def_readonly("symbol_squares", &error_counts::symbol_squares)
        .def_readonly("bit_errors", &error_counts::bit_errors)
        .def_readonly("bit_squares", &error_counts::bit_squares);

    module.def("_count_errors",
               [](const codebook::sptr& book,
                  const py::object& sent,
                  const py::object& received) {
                   const int n = require_given("the codebook", book)->n();
                   const block_rows<uint8_t> one("sent", sent, n),
                       other("received", received, n);
                   error_counts counts;
                   error_counter(book).add(one.data(),
                                           other.data(),
                                           std::min(one.blocks(), other.blocks()),
                                           counts);
                   return counts;
               });
    module.def("_error_interval", &error_interval);
    py::class_<outcome>(module, "_outcome")
        .def_readonly("directions", &outcome::directions)
        .def_readonly("stage_errors", &outcome::stage_errors)
        .def_readonly("block_squares", &outcome::block_squares)
        .def_readonly("energy", &outcome::energy);

    py::class_<decoder_options>(module, "_decoder_options")
        .def(py::init(&decoding), "algorithm"_a = "min_sum", "max_iterations"_a = 50);

    py::class_<simulation>(module, "_simulation")
        .def_static("link", &simulation::link)
        .def_static("one_way", &simulation::one_way)
        .def_static("two_way", &simulation::two_way)
        .def_static("of_baseline", &simulation::of_baseline)
        .def_static("of_bicm", &simulation::of_bicm)
        .def_readonly_static("fading_burst", &simulation::fading_burst)
        .def("run", &simulation::run, py::call_guard<py::gil_scoped_release>())
        .def("digits", &simulation::digits);

    module.def("_simulate_harq",
               [](const codebook::sptr& book,
                  double needed_db,
                  const std::string& fading,
                  double snr_db,
                  bool cosets,
                  uint64_t blocks,
                  uint64_t seed) {
                   const harq_trial trial{
                       { book, needed_db }, fading, snr_db, cosets, blocks, seed
                   };
                   const harq_outcome got = [&] {
                       const py::gil_scoped_release unlocked;
                       return simulate(trial);
                   }();
                   return py::dict("throughput"_a = got.throughput,
                                   "failed_blocks"_a = got.failed_blocks,
                                   "resent_blocks"_a = got.resent_blocks,
                                   "coset_repeats"_a = got.coset_repeats,
                                   "wrong_bytes"_a = got.wrong_bytes);
               });
}

} // namespace

void bind_simulations(py::module_& module)
{
    bind_baselines(module);
    bind_runs(module);
}

} // namespace gr::ldpcl
