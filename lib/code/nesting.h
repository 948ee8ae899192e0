/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include "code/parity_matrix.h"

namespace gr::ldpcl {

/*!
 * \brief Checks for a lattice's next level: \p checks sums of the rows of \p lower.
 *
 * Each row goes into one sum, so the result is as sparse as \p lower and meets da Silva
 * and Silva's condition for nesting, H1 = F H0 mod 2. Rows are placed so that light
 * columns keep their weight and seldom share two checks. For a \p least_weight of 3,
 * some rows go into two sums. Presets rest on the result.
 */
parity_matrix
merge_rows(const parity_matrix& lower, int checks, uint64_t seed, int least_weight);

//! Without the rows that are sums of earlier ones.
parity_matrix independent_rows(const parity_matrix& matrix);

} // namespace gr::ldpcl
