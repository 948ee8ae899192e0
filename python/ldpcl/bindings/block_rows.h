// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bindings.h"

#include <limits>

namespace gr::ldpcl {

/*!
 * \brief A NumPy argument as rows of blocks: [blocks, width], or [width] for one.
 *
 * Any layout and real type is converted, unless that would change an integer's value.
 */
template <typename T>
class block_rows
{
public:
    block_rows(const char* name, const py::object& given, py::ssize_t width)
    {
        const py::array any = py::array::ensure(given);
        const char kind = any ? any.dtype().kind() : 'O';
        if (std::string_view("biuf").find(kind) == std::string_view::npos)
            throw py::type_error(
                fmt::format("{} must be an array of real numbers, not {}",
                            name,
                            py::str(any && kind != 'O' ? py::object(any.dtype())
                                                       : py::type::of(given))
                                .cast<std::string>()));
        require((any.ndim() == 1 || any.ndim() == 2) &&
                    any.shape(any.ndim() - 1) == width,
                "{} must have shape [blocks, {}], not {}",
                name,
                width,
                py::str(any.attr("shape")).cast<std::string>());
        d_rows = decltype(d_rows)(any);
        if constexpr (std::is_integral_v<T>)
            require(any.dtype().is(d_rows.dtype()) ||
                        any.attr("__eq__")(d_rows).attr("all")().template cast<bool>(),
                    "{} must be whole numbers from {} to {}",
                    name,
                    std::numeric_limits<T>::min(),
                    std::numeric_limits<T>::max());
    }

    const T* data() const { return d_rows.data(); }
    size_t blocks() const { return d_rows.ndim() == 1 ? 1 : d_rows.shape(0); }

    //! A result with a row for each block; a width of 0 gives one value for each.
    template <typename U>
    py::array_t<U> result(py::ssize_t width) const
    {
        std::vector<py::ssize_t> shape(d_rows.shape(),
                                       d_rows.shape() + d_rows.ndim() - 1);
        if (width > 0)
            shape.push_back(width);
        return py::array_t<U>(shape);
    }

private:
    py::array_t<T, py::array::c_style | py::array::forcecast> d_rows;
};

//! Calls work(in, out, blocks) without the interpreter's lock.
template <typename In, typename Out, typename Work>
py::array_t<Out> map_rows(
    const char* name, const py::object& given, int in_width, int out_width, Work work)
{
    const block_rows<In> in(name, given, in_width);
    auto out = in.template result<Out>(out_width);
    Out* data = out.mutable_data();
    {
        const py::gil_scoped_release unlocked;
        work(in.data(), data, in.blocks());
    }
    return out;
}

//! Calls work(in, bits, ok, blocks) likewise, and returns (bits, ok).
template <typename Work>
py::tuple decode_rows(
    const char* name, const py::object& given, int in_width, int out_width, Work work)
{
    const block_rows<float> in(name, given, in_width);
    auto bits = in.result<uint8_t>(out_width);
    auto ok = in.result<bool>(0);
    uint8_t* bits_data = bits.mutable_data();
    bool* ok_data = ok.mutable_data();
    {
        const py::gil_scoped_release unlocked;
        work(in.data(), bits_data, ok_data, in.blocks());
    }
    return py::make_tuple(bits, ok);
}

} // namespace gr::ldpcl
