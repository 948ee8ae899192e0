// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/codebook.h>

namespace gr::ldpcl {

//! With its name and its first code, these make a codebook what it is.
LDPCL_API const codebook_options& options_of(const codebook& book);

LDPCL_API codebook::sptr codebook_from(const std::string& name,
                                       const code::sptr& code,
                                       const codebook_options& options);

} // namespace gr::ldpcl
