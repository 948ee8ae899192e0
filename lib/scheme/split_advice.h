// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/plan.h>

namespace gr::ldpcl {

/*!
 * \brief A warning for a plan that loses blocks by its split, and not by its codebook.
 *
 * That is one which would do plainly better with an ideal split: one whose resolution
 * word comes as near to capacity as the source's word does.
 */
std::optional<std::string> split_warning(const one_way_plan& plan);

} // namespace gr::ldpcl
