// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice/codebook_impl.h"

namespace gr::ldpcl {

/*!
 * \brief The codebook, as long as \p book, in whose words a relay sends n digits below q.
 *
 * This choice is part of the signal; docs/formats.md lists it.
 */
codebook::sptr transport_for(const codebook_impl& book, int q);

} // namespace gr::ldpcl
