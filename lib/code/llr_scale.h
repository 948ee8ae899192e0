/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include "base/span.h"
#include "code/parity_matrix.h"

#include <optional>

// Hard decisions and 8-bit demappers give soft values that are LLRs only up to a factor.
// A check's message is bounded, so a wrong value past that bound would stand for good.

namespace gr::ldpcl {

//! A factor that brings the values into the decoders' range, if most lie beyond it. It
//! reads only a few of them.
std::optional<float> scale_into_range(span<const float> soft);

/*!
 * \brief The factor that makes the values true LLRs, by the checks that their signs fail.
 *
 * Bits that are wrong with chance p fail a check of degree d with chance
 * (1 - (1 - 2p)^d) / 2, and true LLRs L are wrong with mean chance 1 / (1 + exp|L|).
 * It is \p guess if that fits. Empty if every bit is erased.
 */
std::optional<float>
scale_by_checks(const parity_matrix& matrix, span<const float> soft, float guess);

//! Whether some value, times \p scale, is too large for checks to overturn.
bool any_beyond_range(span<const float> soft, float scale);

//! Multiplies by \p scale, and clips to what one check can overturn.
void rescale(span<const float> soft, float scale, span<float> llr);

} // namespace gr::ldpcl
