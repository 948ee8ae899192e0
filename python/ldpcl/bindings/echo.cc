/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "bindings.h"

#include <gnuradio/ldpcl/echo_model.h>

namespace gr::ldpcl {
namespace {

using sample = std::complex<float>;

echo_model::samples samples_of(const char* name, const py::object& given)
{
    const py::array any = py::array::ensure(given);
    if (!any || any.dtype().kind() != 'c')
        throw py::type_error(fmt::format("{} must be an array of complex samples", name));
    require(any.ndim() == 1, "{} must have one dimension, not {}", name, any.ndim());
    const py::array_t<sample, py::array::c_style | py::array::forcecast> plain(any);
    return { plain.data(), plain.data() + plain.size() };
}

} // namespace

void bind_echo(py::module_& module)
{
    py::class_<echo_model, echo_model::sptr>(
        module, "echo_model", "What a full-duplex radio hears of itself.")
        .def_static(
            "fit",
            [](const py::object& sent, const py::object& heard, int order) {
                const auto x = samples_of("sent", sent), y = samples_of("heard", heard);
                const py::gil_scoped_release unlocked;
                return echo_model::fit(x, y, order);
            },
            "sent"_a,
            "heard"_a,
            "order"_a = 3,
            "Fits a constant, and filters on products up to the order: 1, 3, 5 or 7.")
        .def(
            "cancel",
            [](const echo_model& self, const py::object& sent, const py::object& heard) {
                const auto left =
                    self.cancel(samples_of("sent", sent), samples_of("heard", heard));
                return py::array_t<sample>(static_cast<py::ssize_t>(left.size()),
                                           left.data());
            },
            "sent"_a,
            "heard"_a,
            "What is left of heard. An edge in which the echo remains is set to zero.")
        .def_property_readonly("edges",
                               &echo_model::edges,
                               "The samples at either end of a capture that hold the "
                               "echo of what was sent outside it.")
        .def_property_readonly("delay", &echo_model::delay, "In samples.")
        .def_property_readonly(
            "gain_db", &echo_model::gain_db, "The echo over what was sent.")
        .def_property_readonly("cancellation_db",
                               &echo_model::cancellation_db,
                               "The echo over what the fit left, noise included.");
}

} // namespace gr::ldpcl
