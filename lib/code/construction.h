// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/parity_matrix.h"

#include <cstdint>
#include <map>

namespace gr::ldpcl {

/*!
 * \brief Grows a parity-check matrix edge by edge, each edge closing the least harmful
 * cycles (progressive edge growth, weighing a cycle by the degrees along it).
 *
 * The last n - k columns are dual-diagonal with one column of weight three, as in WiFi,
 * which gives full rank and linear-time encoding. Arguments are those of code::make().
 */
parity_matrix construct_matrix(
    int n, int k, uint64_t seed, std::map<int, double> degrees, int circulant);

} // namespace gr::ldpcl
