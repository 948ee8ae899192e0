// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/waveform.h"

#include <gnuradio/fft/fft.h>

namespace gr::ldpcl {

//! Bins to samples and back; the two undo each other. Carriers are in cycles a sample.
class ofdm
{
public:
    //! Writes \p count symbols with their prefixes.
    void modulate(const bins* symbols, int count, double carrier, complex* out);

    //! \p in is where the first symbol's prefix should begin.
    void demodulate(const complex* in, int count, double carrier, bins* symbols);

    //! Paths may come this many samples early, and the rest of the prefix late.
    static constexpr int backoff = 10;

private:
    fft::fft_complex_fwd d_forward{ fft_size };
    fft::fft_complex_rev d_reverse{ fft_size };
};

/*!
 * \brief Spreads a block over all data bins of a slot with one Fourier transform.
 *
 * A lattice's upper bits have little or no coding, so a faded bin would lose them.
 * Spread, every coordinate meets the same mean channel.
 */
class spreader
{
public:
    spreader(int n, sender who);

    //! Fills the data bins of the data symbols that begin at \p symbols.
    void spread(const float* samples, bins* symbols);
    void gather(const bins* symbols, float gain, float* samples);

private:
    int d_n;
    //! Quarter turns, so that the two senders' words and any mean look like noise.
    std::vector<complex> d_turns;
    //! A random order of bins. In their own, a clipped peak would hit few coordinates
    //! hard.
    std::vector<uint32_t> d_order;
    fft::fft_complex_fwd d_forward;
    fft::fft_complex_rev d_reverse;
};

} // namespace gr::ldpcl
