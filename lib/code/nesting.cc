/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code/nesting.h"

#include "base/random.h"
#include "base/require.h"

#include <boost/dynamic_bitset.hpp>

#include <algorithm>

namespace gr::ldpcl {

namespace {

//! How many sums each row goes into. For three ones in a column of two, one of its rows
//! goes into two.
std::vector<int> uses_of(const parity_matrix& by_column, int least_weight)
{
    std::vector<int> uses(by_column.columns(), 1);
    std::vector<std::pair<uint32_t, uint32_t>> light; // the later row first
    for (int column = 0; least_weight > 2 && column < by_column.rows(); column++)
        if (const auto rows = by_column.row(column); rows.size() == 2)
            light.emplace_back(rows.first[1], rows.first[0]);
    std::sort(light.begin(), light.end());
    for (const auto& [later, earlier] : light)
        if (uses[earlier] == 1)
            uses[later] = 2;
    return uses;
}

} // namespace

parity_matrix
merge_rows(const parity_matrix& lower, int checks, uint64_t seed, int least_weight)
{
    require_within("the upper level's least weight", least_weight, 2, 3);
    require_within("the upper level's checks", checks, least_weight - 1, lower.rows());
    constexpr int choices = 24;
    const parity_matrix by_column = lower.transposed();
    const std::vector<int> uses = uses_of(by_column, least_weight);
    std::vector<size_t> weights(lower.columns()); // as they will be, if no more cancel
    for (int column = 0; column < lower.columns(); column++)
        for (const uint32_t row : by_column.row(column))
            weights[column] += uses[row];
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
    const auto best_for = [&](int row, int taken) {
        std::pair<uint64_t, int> best{ UINT64_MAX, (taken + 1) % checks };
        for (int i = 0; i < std::min(choices, checks); i++) {
            const int check =
                checks <= choices ? i : static_cast<int>(random.below(checks));
            if (check != taken)
                best = std::min(best, { cost_of(row, check), check });
        }
        return best.second;
    };
    const auto add = [&](int row, int check) {
        load[check]++;
        for (const uint32_t column : lower.row(row)) {
            std::vector<int>& held = columns[column];
            if (const auto same = std::find(held.begin(), held.end(), check);
                same != held.end()) {
                held.erase(same);
                weights[column] -= 2;
                continue;
            }
            for (const int other : held)
                on_both(check, other) += importance(column);
            held.push_back(check);
        }
    };
    for (int row = 0; row < lower.rows(); row++) {
        const int check =
            row < checks ? row : best_for(row, -1); // the first open the sums
        add(row, check);
        if (uses[row] > 1)
            add(row, best_for(row, check));
    }
    return parity_matrix(checks, columns).transposed();
}

parity_matrix independent_rows(const parity_matrix& matrix)
{
    std::vector<boost::dynamic_bitset<>> basis; // each lacks the pivots of those before
    std::vector<size_t> pivots;
    std::vector<std::vector<int>> kept;
    for (std::vector<int>& row : matrix.lists()) {
        boost::dynamic_bitset<> rest(matrix.columns());
        for (const int column : row)
            rest.set(column);
        for (size_t i = 0; i < basis.size(); i++)
            if (rest[pivots[i]])
                rest ^= basis[i];
        if (rest.none())
            continue;
        pivots.push_back(rest.find_first());
        basis.push_back(std::move(rest));
        kept.push_back(std::move(row));
    }
    require(!kept.empty(),
            "the sums of this code's checks cancel: ask for more upper checks");
    return { matrix.columns(), kept };
}

} // namespace gr::ldpcl
