// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/complex.h"
#include "base/span.h"

#include <volk/volk_alloc.hh>

namespace gr::ldpcl {

//! A real matrix that multiplies complex vectors. Eigen does that without SIMD, and picks
//! no instruction set at run time.
class real_matrix
{
public:
    static constexpr size_t panel = 32; //!< rows that are stored together

    real_matrix() = default;

    //! From anything with rows(), cols() and (row, column).
    template <typename Matrix>
    explicit real_matrix(const Matrix& entries)
        : d_rows(entries.rows()),
          d_columns(entries.cols()),
          d_panels((d_rows + panel - 1) / panel * panel * d_columns)
    {
        for (size_t row = 0; row < d_rows; row++)
            for (size_t column = 0; column < d_columns; column++)
                d_panels[(row / panel * d_columns + column) * panel + row % panel] =
                    static_cast<float>(entries(row, column));
    }

    size_t rows() const { return d_rows; }
    size_t columns() const { return d_columns; }

    void apply(span<const complex> in, span<complex> out) const;

private:
    size_t d_rows = 0, d_columns = 0;
    volk::vector<float> d_panels;
};

} // namespace gr::ldpcl
