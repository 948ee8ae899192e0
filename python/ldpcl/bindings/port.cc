// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "status.h"

#include <gnuradio/ldpcl/radio_canceller.h>
#include <gnuradio/ldpcl/radio_demodulator.h>
#include <gnuradio/ldpcl/radio_modulator.h>
#include <gnuradio/ldpcl/radio_synchroniser.h>

namespace gr::ldpcl {
namespace {

using port_role = radio_port::role;

port_role sender_named(const std::string& word)
{
    return choose<port_role>(
        "sender",
        word,
        { { "source", port_role::source }, { "relay", port_role::relay } });
}

const char* role_of(const radio_port& port)
{
    return std::array{ "source", "relay", "destination" }[static_cast<int>(port.node())];
}

} // namespace

void bind_port(py::module_& module)
{
    py::class_<radio_port, radio_port::sptr>(
        module, "radio_port", "One radio, as its single blocks share it.")
        .def(py::init([](const radio_plan& plan,
                         const std::string& role,
                         int loop_delay,
                         int threads) {
                 return radio_port::make(
                     plan,
                     choose<port_role>("role",
                                       role,
                                       { { "source", port_role::source },
                                         { "relay", port_role::relay },
                                         { "destination", port_role::destination } }),
                     loop_delay,
                     threads);
             }),
             "plan"_a,
             "role"_a,
             "loop_delay"_a = 0,
             "threads"_a = 1)
        .def("__str__", &role_of)
        .def_property_readonly("plan", &radio_port::plan)
        .def_property_readonly("role", &role_of)
        .def_property_readonly(
            "lag", &radio_port::lag, "Blocks by which a relay delays: D * slot_blocks.")
        .def_property_readonly("slot_size",
                               &radio_port::slot_size,
                               "Bytes in an item of a stream of slots.");

    const char* const about = "A dict of what it has measured and counted.";
    block_class<radio_modulator>(
        module, "radio_modulator", "Any real samples of mean power 1 to a USRP sink's.")
        .def(py::init(&radio_modulator::make), "port"_a)
        .def("set_start_time",
             &radio_modulator::set_start_time,
             "seconds"_a,
             "A source then sends one timed burst from this time on the radio's clock.")
        .def("end_time",
             &radio_modulator::end_time,
             "When all it has written will have left, on that clock; None if untimed.")
        .def("status", &status_of<radio_modulator>, about);
    block_class<radio_synchroniser>(
        module, "radio_synchroniser", "A USRP source's samples to slots, less the echo.")
        .def(py::init(&radio_synchroniser::make), "port"_a)
        .def("status", &status_of<radio_synchroniser>, about);
    block_class<radio_demodulator>(module,
                                   "radio_demodulator",
                                   "Slots to one sender's samples, and their variances.")
        .def(py::init([](const radio_port::sptr& port, const std::string& sender) {
                 return radio_demodulator::make(port, sender_named(sender));
             }),
             "port"_a,
             "sender"_a)
        .def_readonly_static("unheard", &radio_demodulator::unheard);
    block_class<radio_canceller>(module,
                                 "radio_canceller",
                                 "Slots and one sender's samples to slots without them.")
        .def(py::init([](const radio_port::sptr& port, const std::string& sender) {
                 return radio_canceller::make(port, sender_named(sender));
             }),
             "port"_a,
             "sender"_a);
}

} // namespace gr::ldpcl
