// SPDX-License-Identifier: GPL-3.0-or-later
#include "lattice/m_algorithm.h"

#include <algorithm>
#include <tuple>

namespace gr::ldpcl {

m_algorithm::m_algorithm(const lattice& lattice,
                         std::shared_ptr<const generator_matrix> generator,
                         std::vector<int32_t> sides,
                         int candidates,
                         bool centred)
    : d_lattice(lattice),
      d_generator(std::move(generator)),
      d_sides(std::move(sides)),
      d_candidates(candidates),
      d_centre(centred ? 1 : 0),
      // Sized, not reserved, so that copies have the room too.
      d_paths(64 * d_candidates),
      d_departures(64 * d_candidates),
      d_trial(lattice.n()),
      d_best(lattice.n())
{
}

int64_t m_algorithm::parity_energy(const int32_t* u) const
{
    int64_t sum = 0;
    for (const int column : d_generator->parity_columns())
        sum += energy(u[column]);
    return sum;
}

void m_algorithm::branch(int coordinate, int32_t u, int64_t bound)
{
    const size_t old = d_paths.size();
    if (old == d_candidates)
        bound = std::min(bound, d_paths.back().cost);
    for (const int direction : { -1, 1 })
        for (size_t far = 1; far <= d_candidates; far++) {
            const int move = direction * static_cast<int>(far) * d_sides[coordinate];
            const int64_t extra = energy(u + move) - energy(u);
            if (extra >= bound)
                break;
            for (size_t p = 0; p < old && d_paths[p].cost + extra < bound; p++)
                d_paths.push_back({ d_paths[p].cost + extra,
                                    static_cast<int>(d_paths.size()),
                                    { d_paths[p].index, coordinate, move },
                                    -2 });
        }
    if (d_paths.size() == old)
        return;
    std::sort(d_paths.begin(), d_paths.end(), [](const path& a, const path& b) {
        return std::tie(a.cost, a.order) < std::tie(b.cost, b.order);
    });
    d_paths.resize(std::min(d_paths.size(), d_candidates));
    int order = 0;
    for (path& kept : d_paths) {
        kept.order = order++;
        if (kept.index == -2) {
            kept.index = static_cast<int>(d_departures.size());
            d_departures.push_back(kept.last);
        }
    }
}

//! Applies a path to \p u, and returns its whole score.
int64_t m_algorithm::follow(const path& choice, const int32_t* u, int32_t* moved) const
{
    const std::vector<int>& parity = d_generator->parity_columns();
    std::copy_n(u, d_lattice.n(), moved);
    for (int at = choice.index; at >= 0; at = d_departures[at].earlier) {
        const departure& step = d_departures[at];
        moved[step.coordinate] += step.move;
        for (size_t j = 0; j < parity.size(); j++)
            moved[parity[j]] += d_generator->at(step.coordinate, j) ? step.move : 0;
    }
    for (const int column : parity) {
        const int side = d_sides[column];
        moved[column] = ((moved[column] + side / 2) % side + side) % side - side / 2;
    }
    return choice.cost + parity_energy(moved);
}

void m_algorithm::improve(int32_t* u)
{
    // A path that costs more than all the parity coordinates do now cannot win.
    int64_t best = parity_energy(u);
    d_paths.assign(1, { 0, 0, {}, -1 });
    d_departures.clear();
    for (size_t i = 0; i < d_lattice.n(); i++)
        if (d_lattice.depth(i) == 0)
            branch(static_cast<int>(i), u[i], best);

    std::copy_n(u, d_lattice.n(), d_best.begin());
    for (size_t p = 1; p < d_paths.size(); p++) {
        const int64_t score = follow(d_paths[p], u, d_trial.data());
        if (score < best) {
            best = score;
            d_best.swap(d_trial);
        }
    }
    std::copy(d_best.begin(), d_best.end(), u);
}

} // namespace gr::ldpcl
