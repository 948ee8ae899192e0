// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice/lattice.h"

namespace gr::ldpcl {

//! The dense part P of the paper's G = [I, P; 0, 2I], as bits.
class generator_matrix
{
public:
    explicit generator_matrix(const lattice& lattice);

    //! The coordinate of each of P's columns.
    const std::vector<int>& parity_columns() const { return d_parity; }

    //! P's entry for information coordinate \p i and parity number \p j.
    bool at(size_t i, size_t j) const
    {
        return ((d_bits[j * d_words + i / 64] >> (i % 64)) & 1) != 0;
    }

    struct workspace {
        std::vector<uint64_t> plane;
        std::vector<int32_t> counts, product;
    };
    workspace make_workspace() const;

    //! Adds sign * (the information coordinates of \p x) * P to the parity ones of \p u.
    void accumulate(const int32_t* x, int sign, int32_t* u, workspace& work) const;

private:
    size_t d_n, d_words;
    std::vector<int> d_parity;
    std::vector<uint64_t> d_bits;
};

} // namespace gr::ldpcl
