/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include <gnuradio/ldpcl/api.h>
#include <utility>

namespace gr::ldpcl {

/*!
 * \brief A 95% confidence interval for the rate of errors that come in blocks.
 *
 * This is Clopper and Pearson's interval on Korn and Graubard's effective sample size:
 * the number of independent items that would give the variance seen between blocks.
 * \p squares sums each block's error count squared; a block has \p size items.
 */
LDPCL_API std::pair<double, double>
error_interval(double errors, double squares, double blocks, double size);

} // namespace gr::ldpcl
