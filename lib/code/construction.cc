// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/construction.h"

#include "base/random.h"
#include "base/require.h"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace gr::ldpcl {
namespace {

//! The Tanner graph, held as circulants: node = block * size + place.
class graph
{
public:
    graph(int block_columns, int block_rows, int size, size_t path_budget, uint64_t seed)
        : d_size(size),
          d_budget(path_budget),
          d_columns(block_columns),
          d_rows(block_rows),
          d_harm(static_cast<size_t>(block_rows) * size, 0),
          d_random(seed)
    {
    }

    void connect(int column, int row, int shift)
    {
        d_columns[column].push_back({ row, shift });
        d_rows[row].push_back({ column, shift });
        d_edges++;
    }

    //! Adds the best further edge to \p column.
    void grow(int column)
    {
        weigh_cycles(column);
        const int rows = static_cast<int>(d_rows.size());
        const int fair_degree = static_cast<int>(d_edges / rows);
        const int first = static_cast<int>(d_random.below(rows));
        std::tuple<bool, int, uint64_t, uint64_t> best{ true, INT32_MAX, 0, 0 };
        link chosen{};
        for (int i = 0; i < rows && (i < rows_searched || std::get<0>(best)); i++) {
            const int row = (first + i) % rows;
            const auto& links = d_columns[column];
            if (std::any_of(
                    links.begin(), links.end(), [&](link l) { return l.to == row; }))
                continue;
            const int crowding =
                std::max(static_cast<int>(d_rows[row].size()) - fair_degree, 0);
            for (int place = 0; place < d_size; place++) {
                const uint64_t harm = d_harm[row * d_size + place];
                const auto cost =
                    std::make_tuple(harm >= four_cycle, crowding, harm, d_random());
                if (cost < best) {
                    best = cost;
                    chosen = { row, (d_size - place) % d_size };
                }
            }
        }
        connect(column, chosen.to, chosen.shift);
    }

    parity_matrix matrix() const
    {
        std::vector<std::vector<int>> rows;
        for (const auto& links : d_rows)
            for (int place = 0; place < d_size; place++) {
                rows.emplace_back();
                for (const link l : links)
                    rows.back().push_back(l.to * d_size + (place + l.shift) % d_size);
            }
        parity_matrix whole(static_cast<int>(d_columns.size()) * d_size, rows);
        whole.set_circulant(d_size);
        return whole;
    }

private:
    struct link {
        int to, shift;
    };
    struct path {
        int check, last_variable;
        uint64_t harm;
    };
    static constexpr uint64_t four_cycle = uint64_t{ 1 } << 48;
    static constexpr int rows_searched = 512;

    void extend(int variable, int from_check, uint64_t harm, std::vector<path>& out) const
    {
        for (const link l : d_columns[variable / d_size]) {
            const int check =
                l.to * d_size + (variable % d_size + d_size - l.shift) % d_size;
            if (check != from_check)
                out.push_back({ check, variable, harm });
        }
    }

    // For each check, adds up the paths that reach it from the column's first variable:
    // an edge to that check would close each into a cycle. A cycle matters less for
    // every variable on it, and far less if that variable has other checks to lean on.
    void weigh_cycles(int column)
    {
        for (const int check : d_touched)
            d_harm[check] = 0;
        d_touched.clear();
        std::vector<path> ends, next;
        extend(column * d_size, -1, uint64_t{ 1 } << 40, ends);
        for (int hops = 1; !ends.empty() && (hops == 1 || d_touched.size() < d_budget);
             hops++) {
            next.clear();
            std::sort(ends.begin(), ends.end(), [](const path& a, const path& b) {
                return std::tie(b.harm, a.check, a.last_variable) <
                       std::tie(a.harm, b.check, b.last_variable);
            });
            for (const path& end : ends) {
                if (hops > 1 && next.size() > d_budget / 3)
                    break;
                for (const link l : d_rows[end.check / d_size]) {
                    const int variable = l.to * d_size + (end.check + l.shift) % d_size;
                    // Bits of harm, so that a heavy column's cycles still count.
                    constexpr size_t most_shrink = 12;
                    const size_t shrink =
                        std::min<size_t>(2 * d_columns[l.to].size() - 2, most_shrink);
                    if (variable != end.last_variable && shrink > 0 &&
                        (end.harm >> shrink) > 0)
                        extend(variable, end.check, end.harm >> shrink, next);
                }
            }
            for (const path& end : next) {
                d_harm[end.check] += end.harm + (hops == 1 ? four_cycle : 0);
                d_touched.push_back(end.check);
            }
            ends.swap(next);
        }
    }

    int d_size;
    size_t d_budget;
    size_t d_edges = 0;
    std::vector<std::vector<link>> d_columns, d_rows;
    std::vector<uint64_t> d_harm;
    std::vector<int> d_touched;
    random_bits d_random;
};

std::map<int, double> default_degrees(int n, int k, int block_rows)
{
    std::map<int, double> wanted = { { 3, 0.5 }, { 4, 0.5 } };
    if (4 * int64_t{ k } < 3 * int64_t{ n })
        wanted = { { 3, 0.65 }, { 8, 0.35 } };
    std::map<int, double> possible;
    for (const auto& [degree, share] : wanted)
        possible[std::min(degree, std::max(block_rows / 2, std::min(block_rows, 3)))] +=
            share;
    return possible;
}

//! The weight of each information column, ascending.
std::vector<int>
column_weights(const std::map<int, double>& degrees, int columns, int rows)
{
    double total = 0;
    for (const auto& [degree, share] : degrees) {
        require(degree >= 1 && degree <= std::min(rows, 64),
                "a column's degree must be from 1 to {} in this code, not {}",
                std::min(rows, 64),
                degree);
        total += require_positive("a degree's share", share);
    }
    require_positive("the sum of the shares", total);
    std::vector<int> weights;
    double so_far = 0;
    for (const auto& [degree, share] : degrees) {
        so_far += share;
        weights.resize(std::lround(so_far / total * columns), degree);
    }
    return weights;
}

} // namespace

parity_matrix construct_matrix(
    int n, int k, uint64_t seed, std::map<int, double> degrees, int circulant)
{
    require_within("n", n, 2, max_length);
    require_within("k", k, 1, n - 1);
    require(circulant >= 1 && n % circulant == 0 && k % circulant == 0,
            "the circulant size {} must divide both n = {} and k = {}",
            circulant,
            n,
            k);
    const int information = k / circulant, rows = (n - k) / circulant;
    if (degrees.empty())
        degrees = default_degrees(n, k, rows);
    const std::vector<int> weights = column_weights(degrees, information, rows);
    const int64_t edges = std::accumulate(weights.begin(), weights.end(), 2 * rows + 1);
    require(edges * circulant <= max_edges,
            "the matrix would have more than the limit of {} ones",
            max_edges);

    // Paths looked at.
    constexpr int64_t in_all = 20'000'000, for_each_column = 40, for_one_edge = 300'000;
    // Looking further round each edge gives a better graph; this bounds the total work.
    const size_t budget =
        std::min<int64_t>({ in_all / edges, for_each_column * n, for_one_edge });
    graph tanner(information + rows, rows, circulant, budget, seed);
    for (int i = 1; i < rows; i++) {
        tanner.connect(information + i, i - 1, 0);
        tanner.connect(information + i, i, 0);
    }
    // Equal outer shifts cancel when all block rows are added, leaving one permutation.
    const int outer = circulant > 1 && rows >= 3 ? 1 : 0;
    tanner.connect(information, 0, outer);
    if (rows >= 3) {
        tanner.connect(information, rows / 2, 0);
        tanner.connect(information, rows - 1, outer);
    }
    for (int column = 0; column < information; column++)
        for (int edge = 0; edge < weights[column]; edge++)
            tanner.grow(column);
    return tanner.matrix();
}

} // namespace gr::ldpcl
