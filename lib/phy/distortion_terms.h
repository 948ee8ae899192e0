// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"
#include "phy/fourier.h"
#include "phy/slot_layout.h"

namespace gr::ldpcl {

//! A slot whose resource elements and channel are known.
struct known_signal {
    const grid& sent;
    const grid& response;
    double sent_cfo, heard_cfo; //!< in cycles a sample, at either radio
};

/*!
 * \brief What each flaw of two radios and their channel adds to a known symbol.
 *
 * Each is a product in time, so the flaws on one side of the channel share a transform.
 * The layout must outlive it.
 */
class distortion_terms
{
public:
    enum term : uint8_t { sent_image, compression, heard_image, movement, count };
    using sizes = std::array<complex, count>;

    explicit distortion_terms(const slot_layout& layout);

    void begin_slot(const known_signal& known);

    //! Takes the terms, at those sizes, from a symbol's row. A size of 0 takes no time.
    void subtract(const known_signal& known,
                  int symbol,
                  const sizes& flaws,
                  span<complex> row);

private:
    //! The tone that puts an image about its radio's own carrier.
    struct mirror {
        double frequency = 0;
        std::vector<complex> period;
    };

    void tune(mirror& tone, double cfo) const;
    complex phase_of(const mirror& tone, int symbol) const;
    span<const complex>
    of_sender(const known_signal& known, int symbol, const sizes& flaws);
    span<const complex>
    of_receiver(const known_signal& known, int symbol, const sizes& flaws);

    const slot_layout& d_layout;
    size_t d_size;
    fourier d_forward, d_reverse;
    mirror d_sent, d_heard;
    std::vector<float> d_ramp; // each sample's time, from the middle of the window
    float d_power = 0;         // of a symbol's samples, in resource elements
};

} // namespace gr::ldpcl
