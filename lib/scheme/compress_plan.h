// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/plan.h>

namespace gr::ldpcl {

/*!
 * \brief Gives a plan its compression, step, powers and receptions.
 *
 * The modulus is chosen at \p usual_power, so that it does not depend on the \p total.
 */
void plan_compression(one_way_plan& plan,
                      const plan_options& options,
                      double usual_power,
                      double total);

} // namespace gr::ldpcl
