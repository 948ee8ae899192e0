// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/attributes.h>

#ifdef gnuradio_ldpcl_EXPORTS
#define LDPCL_API __GR_ATTR_EXPORT
#else
#define LDPCL_API __GR_ATTR_IMPORT
#endif
