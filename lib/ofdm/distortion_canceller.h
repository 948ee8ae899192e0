// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/rotator.h"
#include "ofdm/ofdm.h"
#include "ofdm/phase_ripple.h"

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

    struct signal {
        const grid& sent;
        const grid& response;
        double sent_carrier, heard_carrier; //!< in cycles a sample, at either radio
        complex image_correction = 0;       //!< the sender sent x - this * conj(x)
    };

    //! \p residual has had the cells times the channel subtracted.
    void cancel(const signal& known, const grid_powers& precisions, grid& residual);

    //! The sender's image, k in x + k conj(x); 0 unless it is known to -50 dB.
    complex image() const { return d_image; }

private:
    enum term : uint8_t { sent_image, compression, heard_image, movement, terms };
    using exact = std::complex<double>;

    struct mirrors {
        rotator sent, heard;
    };

    void make_terms(const signal& known, const mirrors& mixers, int symbol, float power);
    void mirror(span<const complex> period,
                const rotator& mixer,
                int symbol,
                span<complex> row);
    void learn(const grid_powers& precisions, const grid& residual);
    void solve();

    const slot_layout& d_layout;
    ofdm d_ofdm;
    phase_ripple d_ripple;
    grid d_linear, d_weighted;
    std::array<grid, terms> d_terms;
    std::vector<complex> d_row;
    std::vector<float> d_ramp; // each sample's time, from the middle of the window
    std::array<exact, size_t{ terms } * terms> d_gram{};
    std::array<exact, terms> d_cross{}, d_sizes{};
    complex d_image = 0;
};

} // namespace gr::ldpcl
