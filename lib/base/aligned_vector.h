// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <boost/align/aligned_allocator_adaptor.hpp>

#include <vector>

namespace gr::ldpcl {

//! It begins on a cache line, so that no SIMD vector straddles two.
template <typename T>
using aligned_vector =
    std::vector<T, boost::alignment::aligned_allocator_adaptor<std::allocator<T>, 64>>;

} // namespace gr::ldpcl
