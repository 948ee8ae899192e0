// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/parity_solver.h"

#include "base/random.h"
#include "base/require.h"

#include <algorithm>
#include <queue>

namespace gr::ldpcl {
namespace {

using bit_vector = boost::dynamic_bitset<>;

//! Gaussian elimination over GF(2), a vector at a time, remembering each combination.
struct column_span {
    std::vector<bit_vector> basis, recipes;
    std::vector<size_t> pivots;

    void reduce(bit_vector& vector, bit_vector& recipe) const
    {
        for (size_t i = 0; i < basis.size(); i++)
            if (vector[pivots[i]]) {
                vector ^= basis[i];
                recipe ^= recipes[i];
            }
    }

    bool holds(bit_vector vector) const
    {
        bit_vector recipe(vector.size());
        reduce(vector, recipe);
        return vector.none();
    }

    //! False if \p vector adds nothing.
    bool add(bit_vector vector)
    {
        bit_vector recipe(vector.size());
        reduce(vector, recipe);
        if (vector.none())
            return false;
        recipe.set(basis.size());
        pivots.push_back(vector.find_first());
        basis.push_back(std::move(vector));
        recipes.push_back(std::move(recipe));
        return true;
    }
};

} // namespace

parity_solver::parity_solver(const parity_matrix& matrix,
                             const std::vector<int>& candidates)
{
    // The last columns usually are the parity part. Where they leave a wide gap, a free
    // choice among all candidates gives a narrower one.
    const auto last =
        static_cast<ptrdiff_t>(std::min<size_t>(matrix.rows(), candidates.size()));
    triangulate(matrix, { candidates.end() - last, candidates.end() });
    if (gap() > 1024)
        triangulate(matrix, candidates);
    require(d_gap_rows.size() <= max_gap,
            "this matrix is too far from triangular to encode: {} rows stay dense, and "
            "the limit is {}",
            gap(),
            max_gap);
    close_gap(matrix, candidates);

    std::vector<int> place(matrix.columns(), -1);
    for (int i = 0; i < rank(); i++)
        place[d_parity_columns[i]] = i;
    std::vector<int> order = d_pivot_rows;
    order.insert(order.end(), d_gap_rows.begin(), d_gap_rows.end());
    std::vector<std::vector<int>> steps(order.size());
    for (size_t i = 0; i < order.size(); i++)
        for (const uint32_t column : matrix.row(order[i])) {
            const bool pivot =
                i < d_pivot_rows.size() && place[column] == static_cast<int>(i);
            if (place[column] >= 0 && !pivot)
                steps[i].push_back(place[column]);
        }
    d_steps = parity_matrix(rank(), steps);
}

void parity_solver::triangulate(const parity_matrix& matrix,
                                const std::vector<int>& allowed)
{
    d_pivot_rows.clear();
    d_gap_rows.clear();
    d_parity_columns.clear();
    const parity_matrix by_column = matrix.transposed();
    std::vector<bool> open(matrix.columns(), false), used(matrix.rows(), false);
    std::vector<int> unknowns(matrix.rows(), 0);
    for (const int column : allowed) {
        open[column] = true;
        for (const uint32_t row : by_column.row(column))
            unknowns[row]++;
    }
    using entry = std::pair<int, int>; // unknowns, row
    std::priority_queue<entry, std::vector<entry>, std::greater<>> easiest;
    for (int row = 0; row < matrix.rows(); row++)
        easiest.emplace(unknowns[row], row);

    while (!easiest.empty()) {
        const int row = easiest.top().second;
        easiest.pop();
        if (used[row])
            continue;
        used[row] = true;
        int pivot = -1; // the row's last open column; the others count as known
        for (const uint32_t column : matrix.row(row)) {
            if (!open[column])
                continue;
            open[column] = false;
            pivot = static_cast<int>(column);
            for (const uint32_t other : by_column.row(pivot))
                if (!used[other])
                    easiest.emplace(--unknowns[other], other);
        }
        if (pivot < 0) {
            d_gap_rows.push_back(row);
        } else {
            d_pivot_rows.push_back(row);
            d_parity_columns.push_back(pivot);
        }
    }
}

void parity_solver::close_gap(const parity_matrix& matrix,
                              const std::vector<int>& candidates)
{
    const size_t size = d_gap_rows.size();
    if (size == 0)
        return;
    std::vector<bool> pivot(matrix.columns(), false);
    for (const int column : d_parity_columns)
        pivot[column] = true;
    std::vector<int> free;
    std::copy_if(candidates.rbegin(),
                 candidates.rend(),
                 std::back_inserter(free),
                 [&](int column) { return !pivot[column]; });

    // What 64 words, one in each bit of `words`, leave in the gap rows.
    std::vector<uint64_t> words(matrix.columns(), 0);
    const auto residues = [&] {
        const auto sum = [&](int row) {
            uint64_t total = 0;
            for (const uint32_t column : matrix.row(row))
                total ^= words[column];
            return total;
        };
        for (size_t i = 0; i < d_pivot_rows.size(); i++)
            words[d_parity_columns[i]] = sum(d_pivot_rows[i]);
        std::vector<bit_vector> left(64, bit_vector(size));
        for (size_t i = 0; i < size; i++) {
            const uint64_t total = sum(d_gap_rows[i]);
            for (size_t bit = 0; bit < 64; bit++)
                left[bit][i] = ((total >> bit) & 1) != 0;
        }
        std::fill(words.begin(), words.end(), 0);
        return left;
    };

    // Dependent rows keep the rank below the gap. Once 64 random sums of all columns lie
    // in the span, no column can add to it (but with chance 2^-64).
    random_bits random(0);
    for (const int column : free)
        words[column] = random();
    const std::vector<bit_vector> probes = residues();
    column_span found;
    const auto complete = [&] {
        return std::all_of(
            probes.begin(), probes.end(), [&](const auto& p) { return found.holds(p); });
    };
    for (size_t at = 0; at < free.size() && !complete(); at += 64) {
        const size_t count = std::min<size_t>(64, free.size() - at);
        for (size_t bit = 0; bit < count; bit++)
            words[free[at + bit]] = uint64_t{ 1 } << bit;
        const std::vector<bit_vector> left = residues();
        for (size_t bit = 0; bit < count; bit++)
            if (found.add(left[bit]))
                d_parity_columns.push_back(free[at + bit]);
    }

    d_gap_inverse.assign(size, bit_vector(size));
    for (size_t i = 0; i < size; i++) {
        bit_vector unit(size);
        found.reduce(unit.set(i), d_gap_inverse[i]);
    }
}

parity_solver::workspace parity_solver::make_workspace() const
{
    return { std::vector<uint8_t>(rank()), bit_vector(d_gap_rows.size()) };
}

void parity_solver::substitute(const uint8_t* syndrome, uint8_t* parity) const
{
    const int steps = static_cast<int>(d_pivot_rows.size());
    for (int i = 0; i < steps; i++) {
        uint8_t bit = syndrome[d_pivot_rows[i]];
        for (const uint32_t other : d_steps.row(i))
            bit ^= parity[other];
        parity[i] = bit;
    }
}

void parity_solver::solve(const uint8_t* syndrome, workspace& work) const
{
    uint8_t* parity = work.parity.data();
    const int steps = static_cast<int>(d_pivot_rows.size());
    std::fill(parity + steps, parity + rank(), 0);
    substitute(syndrome, parity);
    if (steps == rank())
        return;
    work.gap_bits.reset();
    for (int i = 0; i < gap(); i++) {
        uint8_t bit = syndrome[d_gap_rows[i]];
        for (const uint32_t other : d_steps.row(steps + i))
            bit ^= parity[other];
        if (bit != 0)
            work.gap_bits ^= d_gap_inverse[i];
    }
    for (int i = steps; i < rank(); i++)
        parity[i] = work.gap_bits[i - steps] ? 1 : 0;
    substitute(syndrome, parity);
}

} // namespace gr::ldpcl
