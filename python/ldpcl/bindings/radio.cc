// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "blocks/radio_probe.h"
#include "node/advice.h"
#include "status.h"

#include <gnuradio/ldpcl/radio_receiver.h>
#include <gnuradio/ldpcl/radio_relay.h>
#include <gnuradio/ldpcl/radio_transmitter.h>

#include <pybind11/functional.h>

namespace gr::ldpcl {

void bind_radio(py::module_& module)
{
    py::class_<radio_plan>(module, "radio_plan", "All that three radios agree on.")
        .def(py::init([](const codebook::sptr& book,
                         const std::optional<std::string>& split,
                         std::optional<int> delay,
                         double sample_rate,
                         int burst_slots,
                         int waveform) {
                 return radio_plan(
                     book, split.value_or(""), delay, sample_rate, burst_slots, waveform);
             }),
             "book"_a,
             "split"_a = py::none(),
             "delay"_a = py::none(),
             "sample_rate"_a = 2e6,
             "burst_slots"_a = 0,
             "waveform"_a = 2)
        .def("__str__", [](const radio_plan& self) { return self.book->name(); })
        .def_readonly("book", &radio_plan::book)
        .def_readonly("split", &radio_plan::split)
        .def_readonly("delay", &radio_plan::delay)
        .def_readonly("sample_rate", &radio_plan::sample_rate)
        .def_readonly("burst_slots", &radio_plan::burst_slots)
        .def_readonly("waveform", &radio_plan::waveform)
        .def_readonly("slot_length", &radio_plan::slot_length, "Samples in a slot.")
        .def_readonly("slot_blocks", &radio_plan::slot_blocks, "Blocks in a slot.");

    const char* const about = "A dict of what it has measured and counted.";
    const char* const ending =
        "When all it has written will have left, on the radio's clock; None if untimed.";
    block_class<radio_transmitter>(
        module, "radio_transmitter", "Shaped points to samples for a USRP sink.")
        .def(py::init(&radio_transmitter::make),
             "plan"_a,
             "idle_time"_a = 0.2,
             "continuous"_a = true)
        .def("set_clock",
             &radio_transmitter::set_clock,
             "now"_a,
             "lead"_a = 0.008,
             "Paces idle slots by now(), the radio's time, to keep data from waiting.")
        .def(
            "set_flush_samples",
            &radio_transmitter::set_flush_samples,
            "samples"_a = radio_transmitter::default_flush_samples,
            "Marks the end for longer, to push the data through a radio without a clock.")
        .def("set_start_time",
             &radio_transmitter::set_start_time,
             "seconds"_a,
             "Sends one timed burst from this time on the radio's clock.")
        .def("end_time", &radio_transmitter::end_time, ending)
        .def("status", &status_of<radio_transmitter>, about);
    block_class<radio_relay>(
        module, "radio_relay", "The full-duplex relay, between a USRP source and sink.")
        .def(py::init(py::overload_cast<const radio_plan&, int, int>(&radio_relay::make)),
             "plan"_a,
             "loop_delay"_a = 0,
             "threads"_a = 1)
        .def(py::init(py::overload_cast<const link_plan&, int, int>(&radio_relay::make)),
             "plan"_a,
             "loop_delay"_a = 0,
             "threads"_a = 1)
        .def("end_time", &radio_relay::end_time, ending)
        .def("status", &status_of<radio_relay>, about);
    block_class<radio_receiver>(
        module, "radio_receiver", "A USRP source's samples to the source's points.")
        .def(py::init([](const radio_plan& plan, const std::string& lost, int threads) {
                 return radio_receiver::make(
                     plan,
                     choose<lost_blocks>("lost",
                                         lost,
                                         { { "drop", lost_blocks::drop },
                                           { "keep", lost_blocks::keep },
                                           { "guess", lost_blocks::guess } }),
                     threads);
             }),
             "plan"_a,
             "lost"_a = "drop",
             "threads"_a = 1)
        .def("status", &status_of<radio_receiver>, about);

    using level = std::optional<double>;
    module.def("_levels_to_carry",
               [](const radio_plan& plan,
                  level first_hop,
                  level direct,
                  level second_hop,
                  double residue_db) {
                   const auto found = levels_to_carry(
                       { first_hop, direct, second_hop }, plan.split, residue_db);
                   return found ? std::optional(std::tuple(found->source_relay,
                                                           found->source_destination,
                                                           found->relay_destination))
                                : std::nullopt;
               });

    py::class_<probe_result>(module, "_probe_result")
        .def_readonly("lead", &probe_result::lead)
        .def_readonly("heard", &probe_result::heard);
    block_class<radio_probe>(module, "_radio_probe")
        .def(py::init(&radio_probe::make))
        .def("results", &radio_probe::results)
        .def("echo", &radio_probe::echo)
        .def("finished", &radio_probe::finished);
}

} // namespace gr::ldpcl
