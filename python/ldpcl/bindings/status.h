// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bindings.h"
#include "node/status_figures.h"

namespace gr::ldpcl {

//! For a call that may wait on a block's thread.
template <typename Call>
auto unlocked(Call call)
{
    const py::gil_scoped_release released;
    return call();
}

template <typename Block>
py::dict status_of(const Block& block)
{
    py::dict all;
    each_figure(unlocked([&] { return block.status(); }),
                [&](const char* key, const auto& value) { all[key] = value; });
    return all;
}

} // namespace gr::ldpcl
