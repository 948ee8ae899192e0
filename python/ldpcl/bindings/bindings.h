// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/require.h"

#include <gnuradio/ldpcl/code.h>
#include <gnuradio/runtime_types.h>

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace gr::ldpcl {

namespace py = pybind11;
using namespace pybind11::literals;

void bind_codes(py::module_& module);
void bind_plans(py::module_& module);
void bind_simulations(py::module_& module);
void bind_blocks(py::module_& module);
void bind_frames(py::module_& module);
void bind_echo(py::module_& module);
void bind_link(py::module_& module);
void bind_radio(py::module_& module);
void bind_port(py::module_& module);
void bind_air(py::module_& module);

template <typename Block>
using block_class = py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

//! The value of an option that Python gives as a word.
template <typename Value>
Value choose(const char* what,
             const std::string& word,
             std::initializer_list<std::pair<const char*, Value>> choices)
{
    std::string names;
    for (const auto& [name, value] : choices) {
        if (word == name)
            return value;
        names += (names.empty() ? "" : ", ") + std::string(name);
    }
    refuse("{} must be one of {}, not '{}'", what, names, word);
}

inline decoder_options decoding(const std::string& word, int max_iterations)
{
    return { choose<algorithm>("algorithm",
                               word,
                               { { "min_sum", algorithm::min_sum },
                                 { "sum_product", algorithm::sum_product } }),
             max_iterations };
}

} // namespace gr::ldpcl
