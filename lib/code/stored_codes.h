// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/code.h>

namespace gr::ldpcl {

//! The code of a file in matrices/, which the build copies into the library.
code::sptr stored_code(const std::string& name);

} // namespace gr::ldpcl
