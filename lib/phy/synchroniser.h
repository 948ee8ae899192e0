// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/ofdm.h"

#include <optional>

namespace gr::ldpcl {

/*!
 * \brief Finds slots in a stream: matched filters on a pilot set's training elements, at
 * carriers half a subcarrier apart. The layout must outlive it.
 */
class synchroniser
{
public:
    //! From the carrier that is expected, in cycles a sample.
    static constexpr double widest_offset = 1.75 / 128;

    explicit synchroniser(const slot_layout& layout);

    //! How many starts one look tries, and the samples that it needs from the first.
    size_t stride() const { return d_span - d_layout.fft_size; }
    size_t reach() const { return d_span + d_layout.tile_length(); }

    /*!
     * \brief The likeliest slot that starts in the first stride() of \p samples.
     *
     * Noise and other signals pass now and then; the control field's CRC turns those
     * away. It is mirrored if \p expected is, and has a carrier \p within so much of
     * that's.
     */
    std::optional<slot_timing> look(span<const complex> samples,
                                    int pilot_set,
                                    const slot_timing& expected = {},
                                    double within = widest_offset);

private:
    void take_in(span<const complex> samples);
    double refine(span<const complex> tile, double coarse) const;

    const slot_layout& d_layout;
    size_t d_span;
    std::vector<std::vector<complex>> d_filters; // spectra, twice over for shifting
    std::vector<complex> d_upright, d_spectrum;
    std::vector<float> d_weights, d_scores;
    fourier d_forward, d_reverse;
};

//! \p ratio times the sum of a spectrum's \p powers, when those are cut off there. Only
//! spurs lie above it.
float spur_ceiling(span<const float> powers, float ratio);

} // namespace gr::ldpcl
