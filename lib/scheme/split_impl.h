// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice/codebook_impl.h"
#include "scheme/coset_mapper.h"

#include <gnuradio/ldpcl/split.h>

namespace gr::ldpcl {

//! In a dimension. A split that leaves its vestigial word fewer is no better than
//! "whole".
constexpr double least_vestigial_bits = 0.25;

//! Those of the shaped splits that a plan chooses from.
inline constexpr std::array shaped_moduli = { 2, 3, 4, 6, 8, 12, 16 };

class split_impl final : public split
{
public:
    enum class kind { subset, coset, shaped, whole };

    //! The resolution's power is measured on so many \p symbols.
    split_impl(codebook::sptr book,
               std::string name,
               size_t symbols = signal_model::usual_symbols);

    kind type() const { return d_kind; }

    //! Q, of a coset or shaped split.
    int modulus() const { return d_modulus; }

    //! Of a shaped split's words; else null.
    const codebook::sptr& transport() const { return d_transport; }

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
    void split_by_shaped_cosets(int modulus);
    signal_model coarser(int modulus);
    void finish(signal_model resolution, signal_model vestigial);

    codebook::sptr d_book, d_transport;
    std::string d_name;
    size_t d_symbols;
    kind d_kind = kind::whole;
    int d_modulus = 0;
    std::vector<bool> d_chosen;
    signal_set::sptr d_resolution, d_vestigial;
};

inline const split_impl& impl(const split& any)
{
    return static_cast<const split_impl&>(any);
}

//! What is left of a word once its point is known modulo \p modulus times the lattice.
signal_model coarse_model(const codebook_impl& book, int modulus);

//! Re-encodes points as resolution words. Each thread needs its own.
class resolver
{
public:
    //! The split must outlive it.
    explicit resolver(const split& split);

    //! The word is a lattice point even where a failed decoder left \p point none.
    void resolve(const int32_t* point, int32_t* word);
    //! Quicker, for one that is known to lie in the lattice.
    void resolve_sound(const int32_t* point, int32_t* word);

    //! A point with this resolution word: the word itself, unless the split is shaped.
    void represent(const int32_t* word, int32_t* point);

private:
    const split_impl& d_split;
    std::optional<coset_mapper> d_transport;
    std::unique_ptr<mapper> d_mapper;
    point_maker d_maker;
    std::vector<uint8_t> d_digits, d_mask;
};

//! out = a + sign * b: the paper's circled plus on lattice points, and its inverse.
void add_points(
    const int32_t* a, int32_t sign, const int32_t* b, int32_t* out, size_t count);

} // namespace gr::ldpcl
