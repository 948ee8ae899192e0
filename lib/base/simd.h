// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/api.h>

#include <string>
#include <vector>

namespace gr::ldpcl {

//! The instruction sets that both this build and this processor have, best first.
LDPCL_API std::vector<std::string> simd_targets();

//! The one that kernels run on.
LDPCL_API std::string simd_target();

//! For tests and benchmarks; call it while nothing is decoding. "" picks the best.
LDPCL_API void use_simd_target(const std::string& name);

} // namespace gr::ldpcl
