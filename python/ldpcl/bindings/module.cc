// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/simd.h"
#include "base/text_file.h"
#include "bindings.h"

PYBIND11_MODULE(ldpcl_python, module)
{
    using namespace gr::ldpcl;
    py::module_::import("gnuradio.gr"); // the blocks' base classes

    module.attr("__version__") = LDPCL_VERSION;
    module.def(
        "simd_target", &simd_target, "The instruction set that the kernels run on.");
    module.def("_simd_targets", &simd_targets);
    module.def("_use_simd_target", &use_simd_target, "name"_a);
    module.def(
        "_read_text",
        [](const std::string& path) { return py::bytes(read_text_file(path)); },
        "path"_a);

    bind_codes(module);
    bind_plans(module);
    bind_simulations(module);
    bind_blocks(module);
    bind_frames(module);
    bind_echo(module);
    bind_link(module);
    bind_radio(module);
    bind_port(module);
    bind_air(module);
}
