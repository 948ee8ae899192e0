// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/parity_matrix.h"

#include <optional>

namespace gr::ldpcl {

/*!
 * \brief Encodes a circulant at a time, if a quasi-cyclic matrix ends as WiFi's do.
 *
 * That is one block column of weight three with equal outer shifts, then a staircase of
 * identities. All block rows added up give the first parity block, and running sums the
 * rest. Owns working memory, so each thread needs its own.
 */
class staircase
{
public:
    static std::optional<staircase> of(const parity_matrix& matrix);

    //! The last rows() bits of the codeword that begins as \p word does, a bit in a byte.
    const uint8_t* parity(const uint8_t* word);

private:
    staircase() = default;

    size_t d_size = 0, d_rows = 0, d_columns = 0; // a circulant's, and in circulants
    size_t d_middle_row = 0, d_middle_shift = 0, d_outer_shift = 0;
    parity_matrix d_taps; // for each block row, where its circulants begin in d_doubled
    std::vector<uint8_t> d_doubled, d_sums, d_parity;
};

} // namespace gr::ldpcl
