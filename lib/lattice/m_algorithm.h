// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice/generator_matrix.h"

namespace gr::ldpcl {

/*!
 * \brief The paper's tree search for the point of least energy in u + LG.
 *
 * It goes down G's rows keeping the M best choices of s. Over the parity rows each
 * choice has one best continuation, so only the information rows branch. A path is held
 * as its few departures from the hypercube's point, which also wins ties.
 */
class m_algorithm
{
public:
    //! Minimises the energy of u + 1/2 if \p centred, else of u.
    m_algorithm(const lattice& lattice,
                std::shared_ptr<const generator_matrix> generator,
                std::vector<int32_t> sides,
                int candidates,
                bool centred);

    //! \p u comes in shaped to the hypercube.
    void improve(int32_t* u);

private:
    struct departure {
        int earlier; // in d_departures, or -1
        int coordinate, move;
    };
    struct path {
        int64_t cost; // energy above the hypercube's, over the rows so far
        int order;
        departure last;
        int index; // of `last` in d_departures; -1 for none, -2 if not yet stored
    };

    int64_t energy(int32_t u) const
    {
        return int64_t{ 2 * u + d_centre } * (2 * u + d_centre);
    }
    void branch(int coordinate, int32_t u, int64_t bound);
    int64_t follow(const path& choice, const int32_t* u, int32_t* moved) const;
    int64_t parity_energy(const int32_t* u) const;

    const lattice& d_lattice;
    std::shared_ptr<const generator_matrix> d_generator;
    std::vector<int32_t> d_sides;
    size_t d_candidates;
    int d_centre;
    std::vector<path> d_paths;
    std::vector<departure> d_departures;
    std::vector<int32_t> d_trial, d_best;
};

} // namespace gr::ldpcl
