// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice/codebook_impl.h"

#include <gnuradio/ldpcl/split.h>

namespace gr::ldpcl {

class split_impl final : public split
{
public:
    enum class kind { subset, coset, whole };

    split_impl(codebook::sptr book, std::string name);

    kind type() const { return d_kind; }

    //! Q, of a coset split.
    int modulus() const { return d_modulus; }

    //! For each digit of a subset split, whether the resolution holds it.
    const std::vector<bool>& chosen() const { return d_chosen; }

    std::string name() const override { return d_name; }
    codebook::sptr book() const override { return d_book; }
    signal_set::sptr resolution() const override { return d_resolution; }
    signal_set::sptr vestigial() const override { return d_vestigial; }
    void resolve(const int32_t* points, int32_t* words, size_t blocks) const override;

private:
    void split_by_subset(double share);
    void split_by_cosets(int modulus);
    void finish(signal_model resolution, signal_model vestigial);

    codebook::sptr d_book;
    std::string d_name;
    kind d_kind = kind::whole;
    int d_modulus = 0;
    std::vector<bool> d_chosen;
    signal_set::sptr d_resolution, d_vestigial;
};

inline const split_impl& impl(const split& any)
{
    return static_cast<const split_impl&>(any);
}

//! Re-encodes points as resolution words. Each thread needs its own.
class resolver
{
public:
    //! The split must outlive it.
    explicit resolver(const split& split);

    //! The word is a lattice point even where a failed decoder left \p point none.
    void resolve(const int32_t* point, int32_t* word);

private:
    const split_impl& d_split;
    std::unique_ptr<mapper> d_mapper;
    point_maker d_maker;
    std::vector<uint8_t> d_digits, d_mask;
};

//! out = a + sign * b: the paper's circled plus on lattice points, and its inverse.
void add_points(
    const int32_t* a, int32_t sign, const int32_t* b, int32_t* out, size_t count);

} // namespace gr::ldpcl
