/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code/nesting.h"

#include "base/random.h"
#include "base/require.h"

#include <algorithm>

namespace gr::ldpcl {

parity_matrix merge_rows(const parity_matrix& lower, int checks, uint64_t seed)
{
    require_within("the upper level's checks", checks, 1, lower.rows());
    constexpr int choices = 24;
    const parity_matrix by_column = lower.transposed();
    std::vector<size_t> weights(lower.columns()); // as they will be, if no more cancel
    for (int column = 0; column < lower.columns(); column++)
        weights[column] = by_column.row(column).size();
    const auto importance = [&](uint32_t column) -> uint64_t {
        return weights[column] <= 2 ? 64 : weights[column] == 3 ? 8 : 1;
    };
    std::vector<uint32_t> shared(1 << 18, 0); // importance of the columns on two checks
    const auto on_both = [&](uint64_t a, uint64_t b) -> uint32_t& {
        return shared[(std::min(a, b) * checks + std::max(a, b)) % shared.size()];
    };

    std::vector<std::vector<int>> columns(lower.columns());
    std::vector<uint64_t> load(checks, 0);
    // Two ones in a sum cancel. That only helps a heavy column, but a light one would be
    // left without protection, which puts a floor under block errors.
    const auto cost_of = [&](int row, int check) {
        uint64_t cost = load[check];
        for (const uint32_t column : lower.row(row))
            for (const int other : columns[column])
                if (other != check)
                    cost += importance(column) * on_both(check, other);
                else if (weights[column] < 5)
                    cost += uint64_t{ 1 }
                            << (weights[column] == 2 ? 44 : 40 - weights[column]);
        return cost;
    };

    random_bits random(seed);
    for (int row = 0; row < lower.rows(); row++) {
        std::pair<uint64_t, int> best{ UINT64_MAX, row }; // the first rows open the sums
        for (int i = 0; row >= checks && i < std::min(choices, checks); i++) {
            const int check =
                checks <= choices ? i : static_cast<int>(random.below(checks));
            best = std::min(best, { cost_of(row, check), check });
        }
        load[best.second]++;
        for (const uint32_t column : lower.row(row)) {
            std::vector<int>& held = columns[column];
            if (const auto same = std::find(held.begin(), held.end(), best.second);
                same != held.end()) {
                held.erase(same);
                weights[column] -= 2;
                continue;
            }
            for (const int other : held)
                on_both(best.second, other) += importance(column);
            held.push_back(best.second);
        }
    }
    return parity_matrix(checks, columns).transposed();
}

} // namespace gr::ldpcl
