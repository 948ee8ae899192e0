// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/binary_decoder.h"

#include "base/require.h"

namespace gr::ldpcl {

std::unique_ptr<binary_decoder> binary_decoder::make(const parity_matrix& matrix,
                                                     const decoder_options& options,
                                                     bool lone)
{
    require_within("max_iterations", options.max_iterations, 1, 10000);
    if (options.algorithm == algorithm::sum_product)
        return make_sum_product(matrix, options.max_iterations);
    return make_min_sum(matrix, options.max_iterations, lone);
}

} // namespace gr::ldpcl
