// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>

namespace gr::ldpcl {

/*!
 * \brief The bits a dimension that a word at this \p snr lacks, if its decoder needs \p
 * needed_db and its point is known modulo \p modulus times the lattice.
 *
 * The coarser lattice bears Q^2 times the noise, and MMSE scaling saves the signal's own
 * share.
 */
inline double lacking_bits(double snr, double needed_db, int modulus = 1)
{
    return std::log2((1 + std::pow(10, needed_db / 10)) / (1 + snr)) / 2 -
           std::log2(modulus);
}

//! The coset_planes that make up for that; one at least.
inline int planes_needed(double snr, double needed_db, int modulus = 1)
{
    // 0.6 dB. A repeat that fails is wasted whole, and a variance is only an estimate.
    constexpr double spare_bits = 0.1;
    constexpr double most = 16; // more than any codebook has
    const double bits = lacking_bits(snr, needed_db, modulus) + spare_bits;
    return static_cast<int>(std::ceil(bits < most ? std::max(bits, 1.0) : most));
}

} // namespace gr::ldpcl
