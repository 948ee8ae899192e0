// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/code.h>

#include <tuple>

namespace gr::ldpcl {

//! All that makes a code what it is: n, the rows, the circulant's size and the remark.
using code_parts = std::tuple<int, std::vector<std::vector<int>>, int, std::string>;

LDPCL_API code_parts parts_of(const code& whole);
LDPCL_API code::sptr code_from(const code_parts& parts);

} // namespace gr::ldpcl
