// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice/lattice.h"

#include <memory>
#include <vector>

namespace gr::ldpcl {

/*!
 * \brief Maps between digits and the cosets of a shaping lattice, one block at a time.
 *
 * Owns working memory, so each thread needs its own; clone() shares the tables.
 */
class mapper
{
public:
    virtual ~mapper() = default;
    virtual std::unique_ptr<mapper> clone() const = 0;

    //! The number of values of each digit.
    virtual std::vector<int32_t> sizes() const = 0;

    //! Some lattice point of the digits' coset. Digits count modulo their size.
    virtual void point(const uint8_t* digits, int32_t* u) = 0;

    //! Moves \p u within its coset to low power.
    virtual void shape(int32_t* u) = 0;

    virtual void index(const int32_t* u, uint8_t* digits) = 0;

    void shaped_point(const uint8_t* digits, int32_t* u)
    {
        point(digits, u);
        shape(u);
    }
};

//! The side of the box that hypercube shaping fills: size * weight for each coordinate.
std::vector<int32_t> box_sides(const lattice& lattice, const std::vector<int32_t>& sizes);

//! Systematic labels; the shaping lattice is the box's.
std::unique_ptr<mapper> make_cube_mapper(const lattice& lattice,
                                         const std::vector<int32_t>& sizes);

//! The paper's u = bG; the shaping lattice is LG. One candidate is hypercube shaping.
std::unique_ptr<mapper> make_generator_mapper(const lattice& lattice,
                                              const std::vector<int32_t>& sizes,
                                              int candidates,
                                              bool centred);

//! Systematic labels; the shaping lattice is that of a convolutional code.
std::unique_ptr<mapper> make_trellis_mapper(const lattice& lattice,
                                            const std::vector<int32_t>& sizes,
                                            int states);

} // namespace gr::ldpcl
