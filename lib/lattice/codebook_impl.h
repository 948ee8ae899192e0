// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "lattice/digit_packer.h"
#include "lattice/mapper.h"
#include "lattice/signal_model.h"

#include <gnuradio/ldpcl/codebook.h>

namespace gr::ldpcl {

class codebook_impl final : public codebook
{
public:
    codebook_impl(std::string name,
                  const code::sptr& code,
                  const codebook_options& options);

    const ldpcl::lattice& lattice() const { return *d_model.lattice; }
    const codebook_options& options() const { return d_options; }
    const digit_packer& packer() const { return d_packer; }

    //! Each coordinate's period under shaping.
    const std::vector<int32_t>& sides() const { return d_sides; }

    //! Whether shaped points fill the box of those sides exactly.
    bool is_box() const;

    //! Whether a coset split by \p q suits the sizes L.
    bool allows_cosets(int q) const;

    //! It refers to this codebook, which must outlive it.
    std::unique_ptr<mapper> make_mapper() const { return d_mapper->clone(); }

    //! The digits of a random payload.
    void draw(random_bits random, std::vector<uint8_t>& payload, uint8_t* digits) const;

    //! Random shaped points, the same on every machine, to measure power with.
    std::function<void(uint64_t, int32_t*)> typical_points() const;

    const signal_model& model() const override { return d_model; }
    sptr resized(const std::vector<int>& sizes) const override;
    double shaping_gain_db() const override;
    std::string name() const override { return d_name; }
    std::string description() const override;
    uint32_t checksum() const override { return d_checksum; }
    int bits() const override { return d_packer.bits(); }
    std::vector<code::sptr> codes() const override { return lattice().codes(); }
    std::vector<int> sizes() const override { return d_mapper->sizes(); }
    void encode(const uint8_t* bits, float* samples, size_t blocks) const override;
    void decode(const float* samples,
                float noise_variance,
                uint8_t* bits,
                bool* ok,
                size_t blocks,
                const decoder_options& options) const override;
    void point(const uint8_t* digits, int32_t* points, size_t blocks) const override;
    void shape(const int32_t* points, int32_t* shaped, size_t blocks) const override;
    void index(const int32_t* points, uint8_t* digits, size_t blocks) const override;

private:
    uint32_t compute_checksum() const;

    std::string d_name;
    signal_model d_model;
    codebook_options d_options; // with one size for each coordinate
    std::vector<int32_t> d_sides;
    std::unique_ptr<const mapper> d_mapper;
    digit_packer d_packer;
    uint32_t d_checksum;
    std::vector<int32_t> d_typical; // the first typical_points(), kept for the splits
};

//! A preset that is made once, and kept until the program ends.
codebook::sptr kept_preset(const std::string& name);

inline const codebook_impl& impl(const codebook& any)
{
    return static_cast<const codebook_impl&>(any);
}

} // namespace gr::ldpcl
