// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/parity_matrix.h"

#include <boost/dynamic_bitset.hpp>

#include <cstdint>
#include <vector>

namespace gr::ldpcl {

/*!
 * \brief Chooses a matrix's parity columns and solves for them: the encoder.
 *
 * This is Richardson and Urbanke's method. Rows and columns are ordered into a triangle,
 * which substitution solves; the g rows left over (the gap) need a dense g-by-g step.
 * Constructed codes have a gap no larger than their circulant, so they take linear time.
 * Later columns are preferred, so the information comes first where the matrix allows.
 */
class parity_solver
{
public:
    static constexpr size_t max_gap = 8192;

    //! Picks the parity columns among \p candidates (ascending).
    parity_solver(const parity_matrix& matrix, const std::vector<int>& candidates);

    int rank() const { return static_cast<int>(d_parity_columns.size()); }
    int gap() const { return static_cast<int>(d_gap_rows.size()); }

    //! In the order of solve()'s result.
    const std::vector<int>& parity_columns() const { return d_parity_columns; }

    struct workspace {
        std::vector<uint8_t> parity;
        boost::dynamic_bitset<> gap_bits;
    };
    workspace make_workspace() const;

    //! Sets work.parity so that those columns add up to \p syndrome, a bit in each byte.
    void solve(const uint8_t* syndrome, workspace& work) const;

private:
    void triangulate(const parity_matrix& matrix, const std::vector<int>& allowed);
    void close_gap(const parity_matrix& matrix, const std::vector<int>& candidates);
    void substitute(const uint8_t* syndrome, uint8_t* parity) const;

    std::vector<int> d_pivot_rows; // in solving order
    std::vector<int> d_gap_rows;
    std::vector<int> d_parity_columns; // one for each pivot row, then the gap's
    parity_matrix d_steps; // pivot rows, then gap rows, over the other parity bits
    std::vector<boost::dynamic_bitset<>> d_gap_inverse; // gap row -> gap columns to flip
};

} // namespace gr::ldpcl
