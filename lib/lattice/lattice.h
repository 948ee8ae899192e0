// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/code_impl.h"

#include <memory>
#include <vector>

namespace gr::ldpcl {

/*!
 * \brief The integer vectors u with H_l u = 0 mod 2^(l+1) at each level l.
 *
 * One level is the paper's Construction A, and two are its Construction D'. The low
 * depth(i) bits of coordinate i are parity bits; all bits above are free.
 */
class lattice
{
public:
    explicit lattice(std::vector<code::sptr> codes);

    size_t n() const { return d_weights.size(); }
    int levels() const { return static_cast<int>(d_codes.size()); }
    const std::vector<code::sptr>& codes() const { return d_codes; }
    const parity_matrix& checks(int level) const
    {
        return impl(*d_codes[level]).matrix();
    }
    const parity_solver& solver(int level) const { return d_solvers[level]; }

    int depth(size_t i) const { return d_weights[i] / 2; }

    //! 2^depth(i): the distance between a coordinate's values once all else is fixed.
    const std::vector<int32_t>& weights() const { return d_weights; }

    //! The bits of each coordinate that decide a level's parity bits.
    const std::vector<uint8_t>& deciding_bits(int level) const
    {
        return d_deciding[level];
    }

    //! The upper level's rows as bit sets; empty if lists of columns are quicker.
    const std::vector<uint64_t>& upper_rows() const { return d_upper_rows; }
    size_t row_words() const { return (n() + 63) / 64; }

    //! log2 of the volume of a cell, for each dimension.
    double log_volume() const;

private:
    std::vector<code::sptr> d_codes;
    std::vector<parity_solver> d_solvers;
    std::vector<int32_t> d_weights;
    std::vector<std::vector<uint8_t>> d_deciding;
    std::vector<uint64_t> d_upper_rows;
};

//! Makes lattice points. Owns working memory, so each thread needs its own.
class point_maker
{
public:
    explicit point_maker(const lattice& lattice);

    //! Overwrites the parity bits of \p u so that it lies in the lattice.
    void complete(int32_t* u);

    //! Sets one level's parity bits alone; the levels below must be complete.
    void complete_level(int level, int32_t* u);

    //! Reduces \p u modulo q times the lattice, into the box of side q * weight(i).
    void reduce(int32_t* u, int q);

private:
    void find_syndrome(int level);

    const lattice& d_lattice;
    std::optional<staircase> d_staircase;
    std::vector<uint64_t> d_plane;
    std::vector<int32_t> d_overlaps;
    std::vector<uint8_t> d_bytes, d_syndrome;
    std::vector<int32_t> d_multiple;
    std::vector<parity_solver::workspace> d_work;
};

} // namespace gr::ldpcl
