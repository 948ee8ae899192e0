// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/parity_matrix.h"

#include <string>
#include <string_view>

namespace gr::ldpcl {

struct matrix_file {
    parity_matrix matrix;
    std::string remark; //!< what the file held that is not used
};

//! Reads an alist, a quasi-cyclic table or a plain matrix, told apart by content.
matrix_file parse_matrix(std::string_view text);

std::string format_alist(const parity_matrix& matrix);
std::string format_quasi_cyclic(const parity_matrix& matrix);

} // namespace gr::ldpcl
