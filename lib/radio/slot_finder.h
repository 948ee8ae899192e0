// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/ofdm.h"

#include <optional>

namespace gr::ldpcl {

//! Looks for a sender's training symbol with matched filters at seven carriers.
class slot_finder
{
public:
    static constexpr int span = 512;               //!< samples in one look
    static constexpr int stride = span - fft_size; //!< places tried in one look

    struct candidate {
        int place;      //!< of the training symbol's prefix; may be as low as -prefix
        double carrier; //!< in cycles a sample, within 1.75 bins
    };

    slot_finder();

    //! \p samples must reach a prefix back, and two symbols past the last place.
    void look_at(const complex* samples);
    std::optional<candidate> best(sender who);

private:
    double refine(int place, double coarse) const;

    const complex* d_samples = nullptr;
    std::array<std::vector<complex>, 2> d_filters; // spectra, twice over for shifting
    std::vector<float> d_weights, d_scores;
    fft::fft_complex_fwd d_forward{ span };
    fft::fft_complex_rev d_reverse{ span };
};

} // namespace gr::ldpcl
