// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_rows.h"
#include "code/code_file.h"
#include "code/code_parts.h"
#include "code/parity_matrix.h"
#include "lattice/codebook_parts.h"

#include <gnuradio/ldpcl/compression.h>
#include <gnuradio/ldpcl/split.h>

#include <pybind11/stl/filesystem.h>

namespace gr::ldpcl {
namespace {

//! Wraps a method that maps each block of n items to n others.
template <typename Self, typename In, typename Out>
auto blockwise_method(const char* name,
                      void (Self::*method)(const In*, Out*, size_t) const)
{
    return [=](const Self& self, const py::object& rows) {
        return map_rows<In, Out>(
            name, rows, self.n(), self.n(), [&](auto... all) { (self.*method)(all...); });
    };
}

code::sptr
read_arrays(const std::string& kind, const std::string& bytes, const std::string& choice)
{
    try {
        return py::module_::import("gnuradio.ldpcl._matrix.files")
            .attr("read")(kind, py::bytes(bytes), py::bytes(choice))
            .cast<code::sptr>();
    } catch (const py::error_already_set& error) {
        if (!error.matches(PyExc_ValueError))
            throw;
        throw std::invalid_argument(py::str(error.value()).cast<std::string>());
    }
}

void bind_code(py::module_& module)
{
    module.attr("_max_length") = max_length;
    module.attr("_max_edges") = max_edges;
    module.def("_code_from_rows", &code::from_rows, "n"_a, "rows"_a);
    module.def("_code_parts", &parts_of);
    module.def("_code_from", &code_from);
    module.def(
        "_code_file",
        [](const std::filesystem::path& path) {
            return py::bytes(split_code_path(path).first);
        },
        "path"_a);

    py::class_<code, code::sptr>(module, "code", "A binary LDPC code.")
        .def_static(
            "load",
            [](const std::filesystem::path& path) {
                return load_code(path, read_arrays);
            },
            "path"_a,
            "Reads a parity-check matrix: alist, quasi-cyclic, MatrixMarket, rows of 0 "
            "and 1, lists of columns, .npy, .npz or .mat. FILE:NAME picks one of "
            "several.")
        .def_static(
            "from_matrix",
            [](const py::object& matrix) {
                return py::module_::import("gnuradio.ldpcl._matrix.arrays")
                    .attr("from_matrix")(matrix);
            },
            "H"_a,
            "The code with this parity-check matrix of 0 and 1: a NumPy array, a SciPy "
            "sparse matrix or nested lists.")
        .def_static("make",
                    &code::make,
                    "n"_a,
                    "k"_a,
                    "seed"_a = 1,
                    "degrees"_a = std::map<int, double>(),
                    "circulant"_a = 1,
                    py::call_guard<py::gil_scoped_release>(),
                    "Constructs a code. degrees maps a weight to its share of the "
                    "information columns.")
        .def("nested",
             &code::nested,
             "checks"_a,
             "seed"_a = 1,
             "least_weight"_a = 2,
             "A code that holds this one, for a lattice's upper level.")
        .def_property_readonly("n", &code::n)
        .def_property_readonly("k", &code::k)
        .def_property_readonly(
            "checks", &code::checks, "Rows of the matrix; its rank is n - k.")
        .def_property_readonly("rows", &code::rows, "The columns that each check covers.")
        .def_property_readonly("information_columns", &code::information_columns)
        .def_property_readonly(
            "remark", &code::remark, "What the file held that is not used.")
        .def(
            "save",
            [](const code& self, const std::filesystem::path& path) { self.save(path); },
            "path"_a,
            "Writes the quasi-cyclic format if path ends in .qc, else an alist.")
        .def(
            "encode",
            [](const code& self, const py::object& bits) {
                return map_rows<uint8_t, uint8_t>(
                    "bits", bits, self.k(), self.n(), [&](auto... all) {
                        self.encode(all...);
                    });
            },
            "bits"_a,
            "Bits [blocks, k] to words [blocks, n], in the file's column order.")
        .def(
            "decode",
            [](const code& self,
               const py::object& llr,
               const std::string& algorithm,
               int max_iterations) {
                const decoder_options options = decoding(algorithm, max_iterations);
                return decode_rows("llr", llr, self.n(), self.n(), [&](auto... all) {
                    self.decode(all..., options);
                });
            },
            "llr"_a,
            "algorithm"_a = "min_sum",
            "max_iterations"_a = 50,
            "LLRs [blocks, n], positive meaning 0, to (words, ok). Uses one thread.");
}

codebook::sptr make_codebook(const code::sptr& code,
                             const std::variant<int, std::vector<int>>& sizes,
                             const std::string& shaping_name,
                             const std::string& labelling_name,
                             bool centred,
                             int candidates,
                             int states,
                             const code::sptr& upper_code)
{
    codebook_options options;
    options.sizes =
        sizes.index() == 0 ? std::vector{ std::get<0>(sizes) } : std::get<1>(sizes);
    options.shaping = choose<shaping>("shaping",
                                      shaping_name,
                                      { { "hypercube", shaping::hypercube },
                                        { "nested", shaping::nested },
                                        { "trellis", shaping::trellis } });
    options.labelling = choose<labelling>("labelling",
                                          labelling_name,
                                          { { "systematic", labelling::systematic },
                                            { "generator", labelling::generator } });
    options.centred = centred;
    options.candidates = candidates;
    options.states = states;
    options.upper_code = upper_code;
    return codebook::make(code, options);
}

void bind_codebook_parts(py::module_& module)
{
    using choices = std::tuple<std::vector<int>, int, int, bool, int, int, code::sptr>;
    module.def("_codebook_parts", [](const codebook& book) {
        const codebook_options& all = options_of(book);
        return std::pair(book.codes()[0],
                         choices(all.sizes,
                                 static_cast<int>(all.shaping),
                                 static_cast<int>(all.labelling),
                                 all.centred,
                                 all.candidates,
                                 all.states,
                                 all.upper_code));
    });
    module.def(
        "_codebook_from",
        [](const std::string& name, const code::sptr& code, const choices& all) {
            const auto& [sizes, shaper, labels, centred, candidates, states, upper] = all;
            return codebook_from(name,
                                 code,
                                 { sizes,
                                   static_cast<shaping>(shaper),
                                   static_cast<labelling>(labels),
                                   centred,
                                   candidates,
                                   states,
                                   upper });
        });
}

void bind_codebook(py::module_& module)
{
    py::class_<signal_set, signal_set::sptr>(
        module,
        "signal_set",
        "Lattice points as sent: x = scale * (u + offset), at mean power 1.")
        .def("__str__",
             [](const signal_set& self) -> std::string {
                 if (const auto* book = dynamic_cast<const codebook*>(&self))
                     return book->name();
                 return self.is_vestigial() ? "vestigial" : "resolution";
             })
        .def_property_readonly("n", &signal_set::n)
        .def_property_readonly("scale", &signal_set::scale)
        .def_property_readonly("offset", &signal_set::offset)
        .def_property_readonly("is_vestigial", &signal_set::is_vestigial)
        .def("modulate",
             blockwise_method("points", &signal_set::modulate),
             "points"_a,
             "Points [blocks, n] to samples.");

    py::class_<codebook, signal_set, codebook::sptr>(
        module, "codebook", "A lattice code: lattice, labelling, shaping and scale.")
        .def_static("preset", &codebook::preset, "name"_a)
        .def_static("presets", &codebook::presets, "The names of all presets.")
        .def_static("make",
                    &make_codebook,
                    "code"_a,
                    "sizes"_a = std::vector<int>(),
                    "shaping"_a = "hypercube",
                    "labelling"_a = "systematic",
                    "centred"_a = true,
                    "candidates"_a = 5,
                    "states"_a = 256,
                    "upper_code"_a = py::none(),
                    "Composes a codebook. sizes is L: one value, one for each kind of "
                    "coordinate (information, parity), or n.")
        .def("resized",
             &codebook::resized,
             "sizes"_a,
             "The same codebook with other sizes L.")
        .def("shaping_gain_db",
             &codebook::shaping_gain_db,
             "Measures the saving over a cube of equal volume.")
        .def("shaping_loss_db",
             &codebook::shaping_loss_db,
             "How far that falls short of an n-sphere's.")

        .def_property_readonly("name", &codebook::name)
        .def_property_readonly("description", &codebook::description)
        .def_property_readonly("checksum", &codebook::checksum)
        .def_property_readonly("bits", &codebook::bits, "Payload bits in a block.")
        .def_property_readonly(
            "rate", &codebook::rate, "Payload bits for each real dimension.")
        .def_property_readonly("codes", &codebook::codes, "The code of each level.")
        .def_property_readonly(
            "sizes", &codebook::sizes, "The number of values of each digit.")
        .def(
            "encode",
            [](const codebook& self, const py::object& bits) {
                return map_rows<uint8_t, float>(
                    "bits", bits, self.bits(), self.n(), [&](auto... all) {
                        self.encode(all...);
                    });
            },
            "bits"_a,
            "Bits [blocks, bits] to samples [blocks, n] of mean power 1.")
        .def(
            "decode",
            [](const codebook& self,
               const py::object& y,
               float noise_variance,
               const std::string& algorithm,
               int max_iterations) {
                const decoder_options options = decoding(algorithm, max_iterations);
                return decode_rows(
                    "y", y, self.n(), self.bits(), [&](const float* in, auto... rest) {
                        self.decode(in, noise_variance, rest..., options);
                    });
            },
            "y"_a,
            "noise_variance"_a,
            "algorithm"_a = "min_sum",
            "max_iterations"_a = 50,
            "Samples [blocks, n] to (bits, ok).")
        .def("point",
             blockwise_method("digits", &codebook::point),
             "digits"_a,
             "Digits to unshaped lattice points.")
        .def("shape",
             blockwise_method("points", &codebook::shape),
             "points"_a,
             "Reduces points by the shaping lattice.")
        .def("index",
             blockwise_method("points", &codebook::index),
             "points"_a,
             "Points, shaped or not, to digits.");
}

void bind_split(py::module_& module)
{
    py::class_<split, split::sptr>(
        module, "split", "Divides points into resolution and vestigial words.")
        .def_static("make",
                    &split::make,
                    "book"_a,
                    "name"_a,
                    "name is subset, subset:SHARE, coset:Q, shaped:Q or whole.")
        .def_static(
            "suited", &split::suited, "book"_a, "The names that a plan chooses from.")
        .def("__str__", &split::name)
        .def_property_readonly("name", &split::name)
        .def_property_readonly("book", &split::book)
        .def_property_readonly("resolution", &split::resolution)
        .def_property_readonly(
            "vestigial", &split::vestigial, "None for the whole split.")
        .def(
            "resolve",
            [](const split& self, const py::object& points) {
                const int n = self.book()->n();
                return map_rows<int32_t, int32_t>(
                    "points", points, n, n, [&](auto... all) { self.resolve(all...); });
            },
            "points"_a,
            "Points [blocks, n] to their resolution words.");
}

void bind_compression(py::module_& module)
{
    py::class_<compression, compression::sptr>(
        module,
        "compression",
        "What relay and destination agree on for compress-and-forward.")
        .def_static("make", &compression::make, "book"_a, "modulus"_a)
        .def_static("moduli", &compression::moduli, "Those that there are.")
        .def("__str__",
             [](const compression& self) {
                 return fmt::format("modulo {}", self.modulus());
             })
        .def_property_readonly("book", &compression::book)
        .def_property_readonly("modulus", &compression::modulus)
        .def_property_readonly(
            "words", &compression::words, "The codebook of the relay's words.")
        .def("step_for",
             &compression::step_for,
             "relay_snr"_a,
             "direct_snr"_a,
             "A step for these SNRs of the source's word, which are not in dB.");
}

} // namespace

void bind_codes(py::module_& module)
{
    bind_code(module);
    bind_codebook(module);
    bind_codebook_parts(module);
    bind_split(module);
    bind_compression(module);
}

} // namespace gr::ldpcl
