// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/distortion_terms.h"
#include "phy/ici_canceller.h"
#include <optional>

namespace gr::ldpcl {

//! What is known of a receiver's image, k in x + k conj(x).
struct image_belief {
    std::complex<double> mean;
    double deviation = 0.007; //!< a USRP's lies some 43 dB down
};

//! What some slots have shown of one sender's flaws. They can be joined as fading_sums
//! can.
struct distortion_sums {
    using exact = std::complex<double>;
    static constexpr size_t terms = distortion_terms::count;
    using sizes = std::array<exact, terms>;

    void fade(double share);
    distortion_sums followed_by(const distortion_sums& later) const;
    //! 1 over the variance of the sender's image, were every symbol studied.
    double evidence() const { return gram[0].real(); }
    //! Of each term, by least squares with priors; empty if the sums have overflowed.
    std::optional<sizes> solve() const;
    //! The prior, and what these sums add to it.
    image_belief heard_image() const;

    image_belief prior;                      //!< of the receiver's image
    std::array<exact, terms * terms> gram{}; //!< with cross, the normal equations
    sizes cross{};
    double kept = 1;
    //! Of each term at a size of 1, in a resource element.
    std::array<fading_sum, terms> powers;
    ici_canceller::variances ici;
    unsigned passes = 0; //!< over a slot
};

//! What a receiver has learnt of one sender's flaws.
class distortion_model
{
public:
    void learn(const distortion_sums& fresh);
    //! Takes what another sender has shown of the receiver.
    void assume(const image_belief& heard_image) { d_sums.prior = heard_image; }

    const distortion_sums& sums() const { return d_sums; }
    bool is_young() const
    {
        constexpr unsigned enough = 50; // slots studied, which fill its memory
        return d_sums.passes < enough;
    }
    //! The sender's image, k in x + k conj(x); 0 unless it is known to -50 dB.
    complex image() const { return d_image; }

private:
    distortion_sums d_sums;
    complex d_image = 0;
};

} // namespace gr::ldpcl
