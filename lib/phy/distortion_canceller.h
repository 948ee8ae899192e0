// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/running_mean.h"
#include "phy/distortion_terms.h"
#include "phy/phase_ripple.h"

namespace gr::ldpcl {

/*!
 * \brief Takes out what a known slot leaves beyond its cells times the channel.
 *
 * That is the sender's image and compression, the receiver's image, the leakage between
 * bins from a moving channel, and phase noise. It serves the relay for its echo, and the
 * destination for the relay's words. The layout must outlive it.
 */
class distortion_canceller
{
public:
    explicit distortion_canceller(const slot_layout& layout);

    /*!
     * \param correction the sender sent x - this * conj(x)
     * \param noise in a cell, once all words are known. A flaw far under it is left in.
     * \param residual has had the cells times the channel subtracted
     */
    void cancel(const known_signal& known,
                complex correction,
                float noise,
                const grid_powers& precisions,
                grid& residual);

    //! The sender's image, k in x + k conj(x); 0 unless it is known to -50 dB.
    complex image() const { return d_image; }

private:
    using exact = std::complex<double>;
    static constexpr size_t terms = distortion_terms::count;

    //! 1 over the variance of the sender's image, were every symbol studied.
    double evidence() const { return d_gram[0].real(); }
    void study(const known_signal& known,
               complex correction,
               int symbol,
               double weight,
               span<const float> precisions,
               span<const complex> residual);
    void solve();
    distortion_terms::sizes worth_taking(complex correction, float noise) const;

    const slot_layout& d_layout;
    distortion_terms d_terms;
    phase_ripple d_ripple;
    std::array<std::vector<complex>, terms> d_rows; // each term at a size of 1
    std::vector<complex> d_row;
    std::vector<running_mean> d_powers; // of those, in a cell
    std::array<exact, terms * terms> d_gram{};
    std::array<exact, terms> d_cross{}, d_sizes{};
    int d_turn = 0;
    complex d_image = 0;
};

} // namespace gr::ldpcl
