// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "blocks/fading_blocks.h"
#include "blocks/limiter.h"
#include "blocks/plan_change.h"

#include <gnuradio/ldpcl/backward_decoder.h>
#include <gnuradio/ldpcl/canceller.h>
#include <gnuradio/ldpcl/combiner.h>
#include <gnuradio/ldpcl/compressor.h>
#include <gnuradio/ldpcl/decomposer.h>
#include <gnuradio/ldpcl/decompressor.h>
#include <gnuradio/ldpcl/error_meter.h>
#include <gnuradio/ldpcl/extractor.h>
#include <gnuradio/ldpcl/gaussian_channel.h>
#include <gnuradio/ldpcl/indexer.h>
#include <gnuradio/ldpcl/lattice_decoder.h>
#include <gnuradio/ldpcl/lattice_encoder.h>
#include <gnuradio/ldpcl/modulator.h>
#include <gnuradio/ldpcl/scheduler.h>
#include <gnuradio/ldpcl/shaper.h>

namespace gr::ldpcl {
namespace {

lattice_decoder::sptr make_decoder(const signal_set::sptr& signal,
                                   float gain,
                                   float noise_variance,
                                   const std::string& source,
                                   const std::string& algorithm,
                                   int max_iterations,
                                   int threads,
                                   bool tags)
{
    using noise = lattice_decoder::noise;
    return lattice_decoder::make(signal,
                                 gain,
                                 noise_variance,
                                 choose<noise>("noise",
                                               source,
                                               { { "fixed", noise::fixed },
                                                 { "per_symbol", noise::per_symbol },
                                                 { "estimated", noise::estimated } }),
                                 decoding(algorithm, max_iterations),
                                 threads,
                                 tags);
}

scheduler::sptr make_scheduler(const signal_set::sptr& signal,
                               const std::string& node,
                               int delay,
                               int chain)
{
    using role = scheduler::role;
    return scheduler::make(signal,
                           choose<role>("role",
                                        node,
                                        { { "source", role::source },
                                          { "relay", role::relay },
                                          { "destination", role::destination } }),
                           delay,
                           chain);
}

backward_decoder::sptr make_backward_decoder(const codebook::sptr& book,
                                             float relay_gain,
                                             float source_gain,
                                             int delay,
                                             int chain,
                                             float noise_variance,
                                             const std::string& algorithm,
                                             int max_iterations,
                                             int threads)
{
    return backward_decoder::make(book,
                                  relay_gain,
                                  source_gain,
                                  delay,
                                  chain,
                                  noise_variance,
                                  decoding(algorithm, max_iterations),
                                  threads);
}

} // namespace

void bind_blocks(py::module_& module)
{
    py::class_<tuning>(module, "_tuning")
        .def(py::init<basic_block_sptr, int, std::vector<double>, int>());
    module.def("_change_together", &change_together);
    module.def("_flowgraph_of", &flowgraph_of);

    block_class<lattice_encoder>(
        module, "lattice_encoder", "Messages to unshaped lattice points.")
        .def(py::init(&lattice_encoder::make), "book"_a);

    block_class<shaper>(module, "shaper", "Reduces points by the shaping lattice.")
        .def(py::init(&shaper::make), "book"_a);

    block_class<indexer>(module, "indexer", "Lattice points to messages.")
        .def(py::init(&indexer::make), "book"_a);

    block_class<modulator>(
        module, "modulator", "Lattice points to samples of a given mean power.")
        .def(py::init(&modulator::make), "signal"_a, "power"_a = 1.0)
        .def("set_power", &modulator::set_power, "power"_a);

    block_class<lattice_decoder>(
        module, "lattice_decoder", "Noisy samples to lattice points.")
        .def(py::init(&make_decoder),
             "signal"_a,
             "gain"_a = 1.0,
             "noise_variance"_a = 1.0,
             "noise"_a = "fixed",
             "algorithm"_a = "min_sum",
             "max_iterations"_a = 50,
             "threads"_a = 1,
             "tags"_a = true)
        .def("set_gain", &lattice_decoder::set_gain, "gain"_a)
        .def("set_noise_variance",
             &lattice_decoder::set_noise_variance,
             "noise_variance"_a);

    block_class<decomposer>(
        module, "decomposer", "Points to resolution and vestigial words.")
        .def(py::init(&decomposer::make), "split"_a);

    block_class<combiner>(module, "combiner", "Resolution and vestigial words to points.")
        .def(py::init(&combiner::make), "split"_a);

    block_class<compressor>(
        module, "compressor", "A relay's samples to the points that describe them.")
        .def(py::init(&compressor::make),
             "compression"_a,
             "step"_a,
             "gain"_a = 1.0,
             "noise_variance"_a = 1.0)
        .def("set_step", &compressor::set_step, "step"_a)
        .def("set_gain", &compressor::set_gain, "gain"_a)
        .def("set_noise_variance", &compressor::set_noise_variance, "noise_variance"_a);

    block_class<decompressor>(
        module,
        "decompressor",
        "Combines the direct link's samples with a compressor's points.")
        .def(py::init(&decompressor::make),
             "compression"_a,
             "gain"_a = 1.0,
             "noise_variance"_a = 1.0)
        .def("set_gain", &decompressor::set_gain, "gain"_a)
        .def("set_noise_variance", &decompressor::set_noise_variance, "noise_variance"_a);

    block_class<extractor>(
        module, "extractor", "Takes a two-way terminal's own word out of the relay's.")
        .def(py::init(&extractor::make), "plan"_a, "terminal"_a);
    block_class<scheduler>(module,
                           "scheduler",
                           "Keeps block-Markov time for a source, relay or destination.")
        .def(py::init(&make_scheduler),
             "signal"_a,
             "role"_a,
             "delay"_a = 1,
             "chain"_a = 0);

    block_class<backward_decoder>(
        module,
        "backward_decoder",
        "Chains of noisy slots to lattice points, last word first.")
        .def(py::init(&make_backward_decoder),
             "book"_a,
             "relay_gain"_a,
             "source_gain"_a,
             "delay"_a = 1,
             "chain"_a = 64,
             "noise_variance"_a = 1.0,
             "algorithm"_a = "min_sum",
             "max_iterations"_a = 50,
             "threads"_a = 1)
        .def("set_gains", &backward_decoder::set_gains, "relay_gain"_a, "source_gain"_a);

    block_class<fading_block>(module, "_fading_block")
        .def_static("relay", &fading_block::make_relay)
        .def_static("destination", &fading_block::make_destination);
    block_class<limiter>(module, "_limiter").def(py::init(&limiter::make));

    block_class<canceller>(module, "canceller", "Subtracts decoded words from samples.")
        .def(py::init(&canceller::make), "signal"_a, "gain"_a, "delay"_a = 0)
        .def("set_gain", &canceller::set_gain, "gain"_a);

    block_class<gaussian_channel>(
        module,
        "gaussian_channel",
        "A weighted sum of its inputs, and true Gaussian noise.")
        .def(py::init(&gaussian_channel::make),
             "signal"_a,
             "gains"_a,
             "noise_variance"_a = 1.0,
             "seed"_a = 1,
             "receiver"_a = 0,
             "fading"_a = "")
        .def("energies",
             &gaussian_channel::energies,
             "The sum of each input's squared samples so far.")
        .def("set_gains", &gaussian_channel::set_gains, "gains"_a)
        .def("set_noise_variance",
             &gaussian_channel::set_noise_variance,
             "noise_variance"_a);

    block_class<error_meter>(module, "error_meter", "Compares sent and decoded messages.")
        .def(py::init(&error_meter::make), "book"_a, "delay"_a = 1)
        .def("counts", &error_meter::counts)
        .def("ser", &error_meter::ser)
        .def("ber", &error_meter::ber)
        .def("fer", &error_meter::fer)
        .def("reset", &error_meter::reset);
}

} // namespace gr::ldpcl
